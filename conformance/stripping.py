"""Judges --keep rights and --strip-location by exiftool, which writes the tags and reads what is left."""
import json
import os
import sys
import tempfile
from pathlib import Path

from PIL import Image

from viewers import BIN, ROOT, run

RIGHTS = {"IFD0:Artist": "A. Rtist", "IFD0:Copyright": "(c) Someone", "XMP-dc:Creator": "Zoë", "XMP-dc:Rights": "A & B",
          "XMP-photoshop:Credit": "Agency", "XMP-xmpRights:UsageTerms": "Ask first", "IPTC:By-line": "Zoë",
          "IPTC:CopyrightNotice": "© Someone", "IPTC:Credit": "Agency"}
PLACES = {"GPS:GPSLatitude": "48.85", "GPS:GPSLongitude": "2.29", "GPS:GPSAltitude": "35", "XMP-exif:GPSLatitude": "48.85",
          "XMP-photoshop:City": "Paris", "XMP-photoshop:Country": "France", "XMP-iptcCore:Location": "Champ de Mars",
          "XMP-iptcExt:LocationCreatedCity": "Paris", "XMP-drone-dji:RelativeAltitude": "12", "IPTC:City": "Paris",
          "IPTC:Sub-location": "Champ de Mars", "IPTC:Country-PrimaryLocationName": "France"}
OTHERS = {"IFD0:Make": "Maker", "ExifIFD:DateTimeOriginal": "2020:01:02 03:04:05", "XMP-dc:Title": "A tower",
          "IPTC:Keywords": "iron"}


def tag(name: str, *more: str) -> None:
    tags = (f"-{key}={value}" for key, value in {**RIGHTS, **PLACES, **OTHERS}.items())
    run("exiftool", "-q", "-overwrite_original", "-IPTC:CodedCharacterSet=UTF8", *tags, *more, name)


def faults_of(name: str, kept: dict[str, str], found: dict[str, object]) -> list[str]:
    gone = {**PLACES, **OTHERS}.keys() - kept.keys()
    return [f"{name} lacks {key}" for key, value in kept.items() if found.get(key) != value] + [
        f"{name} has {key}" for key in found if key in gone or "GPS" in key or key.endswith(("Warning", "Error"))]


def main() -> int:
    picture = Image.open(ROOT / "testdata/coffee.png").convert("RGB").resize((320, 240))
    picture.resize((80, 60)).save("thumbnail.jpg")
    picture.save("photo.jpg")
    picture.save("photo.tif")
    tag("thumbnail.jpg")
    tag("photo.jpg", "-ThumbnailImage<=thumbnail.jpg", "-Orientation#=6")
    tag("photo.tif")
    expected = {}
    for flags, kept in ((["--strip", "--keep", "rights"], RIGHTS), (["--strip-location"], {**RIGHTS, **OTHERS})):
        for command in (["transform", "photo.jpg"], ["optimize", "photo.jpg"], ["optimize", "photo.jpg", "--auto-orient"],
                        ["encode", "photo.jpg", "--fill", "64x64"], ["encode", "photo.tif"]):
            folder = "".join(command + flags)
            run(BIN / "jfif", *command, *flags, "--out-dir", folder, "--quiet")
            expected[f"{folder}/photo.jpg"] = kept
    Path("left.jpg").write_bytes(run("exiftool", "-b", "-ThumbnailImage", "transformphoto.jpg--strip-location/photo.jpg"))
    Image.open("left.jpg").load()
    expected["left.jpg"] = {}
    read = json.loads(run("exiftool", "-json", "-G1", "-a", "-ee", *expected))
    faults = [fault for (name, kept), found in zip(expected.items(), read, strict=True)
              for fault in faults_of(name, kept, found)]
    print(*faults, f"exiftool has read {len(read)} stripped files, and finds {len(faults)} faults", sep="\n")
    return 1 if faults else 0


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        sys.exit(main())
