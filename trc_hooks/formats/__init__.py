"""File formats as such: XML, Define-XML and SAS XPORT. They know nothing of eCTD."""
