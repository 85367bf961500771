"""The XML formats, over one streaming parser."""
