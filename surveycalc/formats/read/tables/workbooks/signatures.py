"""The first bytes of a workbook: those of a ZIP archive, or of Microsoft's older compound file."""

ZIP, OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def is_workbook(head: bytes) -> bool:
    return head.startswith((ZIP, OLE))
