"""Readers and writers of XML, Define-XML, SAS XPORT and PDF forms. They know nothing of eCTD."""
