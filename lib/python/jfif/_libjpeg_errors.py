"""Words our faults as libjpeg does, for the callers of simplejpeg that match on its phrases. Our own sentence follows."""
import re

from ._errors import Error, JpegWarning

_MARKER = re.compile(rb"\xff[^\x00\xff]")
_EOI = re.compile(rb"\xff\xd9")
_ENDS_EARLY = "Premature end of JPEG file"
_NO_HEADER = "tjDecompressHeader3(): Could not determine subsampling level of JPEG image"
# libjpeg has read about this far ahead when a scan ends, and does not see what was there.
_UNSEEN_BYTES = 7

_PHRASES = {
    "bad-code": "Corrupt JPEG data: bad Huffman code",
    "icc-chunks": "Corrupt JPEG data: bad ICC marker",
    "progression": "Inconsistent progression sequence",
    "huffman-table": "Bogus Huffman table definition",
}


def of_header(error: Error) -> Error:
    """For a file whose header cannot be read."""
    if error.code == "limit-exceeded":
        return error
    phrase = _NO_HEADER + {"not-jpeg": ". Not a JPEG file", "truncated": f". {_ENDS_EARLY}"}.get(error.code, "")
    return Error(f"{phrase} ({error})", error.code, error.id, error.offset)


def raise_for(fault: Error | JpegWarning, file: memoryview) -> None:
    """Raises if libjpeg would complain of this fault, or if it has spoilt the picture."""
    marker = _MARKER.search(file, fault.offset)
    is_damage = isinstance(fault, JpegWarning) and fault.lost_rows > 0
    phrase = _PHRASES.get(fault.id)
    ends_between_scans = fault.id in ("missing-scan", "malformed-segment") and not _EOI.search(file, fault.offset)
    if fault.id == "missing-eoi" or fault.id == "short-data" and not marker or ends_between_scans:
        raise Error(_ENDS_EARLY, "corrupt", fault.id, fault.offset)  # Callers compare the whole of this one.
    if fault.id == "short-data":
        phrase = "Corrupt JPEG data: premature end of data segment"
    elif fault.id == "restart-sequence" and marker:
        phrase = f"Corrupt JPEG data: found marker 0x{marker[0][1]:02x} instead of RST"
    elif fault.id in ("stray-bytes", "extra-data") and marker:
        count = marker.start() - fault.offset
        if count == 0:
            phrase = f"Unsupported marker type 0x{marker[0][1]:02x}"
        elif is_damage or fault.id == "stray-bytes" or count > _UNSEEN_BYTES:
            phrase = f"Corrupt JPEG data: {count} extraneous bytes before marker 0x{marker[0][1]:02x}"
    if phrase or is_damage:
        raise Error(f"{phrase or 'Corrupt JPEG data'} ({fault})", "corrupt", fault.id, fault.offset) from None
