"""File formats as such: XML and SAS XPORT. They know nothing of eCTD."""
