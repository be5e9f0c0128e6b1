"""The programs that the drop-in is judged and timed by. IN and OUT stand for their files."""
from dataclasses import dataclass
from pathlib import Path

from PIL import Image
from preloading import Words


@dataclass(frozen=True)
class Client:
    """What it takes and gives is the extension of a file. It writes to standard output unless OUT is among its words."""

    words: str
    takes: str
    gives: str

    def command(self, source: Path, result: Path) -> Words:
        return [word.replace("IN", str(source.with_suffix(f".{self.takes}"))).replace("OUT", str(result))
                .replace("STEM", str(result.with_suffix(""))) for word in self.words.split()]

    def __str__(self) -> str:
        return self.words


def readers() -> list[Client]:
    flags = ["", "-grayscale", "-nosmooth", "-bmp", "-rgb565 -bmp", "-memsrc", "-strict", "-skip 3,70", "-maxscans 3"]
    return [*(Client(f"djpeg {each} -outfile OUT IN", "jpg", "out") for each in flags),
            Client("convert IN OUT", "jpg", "pam"),
            Client("convert -regard-warnings IN OUT", "jpg", "pam"),
            Client("gm convert IN OUT", "jpg", "pam"),
            Client("vips jpegload IN OUT", "jpg", "raw"),
            Client("vips jpegload IN OUT --fail-on warning", "jpg", "raw"),
            Client("gdk-pixbuf-pixdata IN OUT", "jpg", "out"),
            Client("pdftoppm -r 72 -singlefile IN STEM", "pdf", "ppm"),
            Client("gs -q -dBATCH -dNOPAUSE -dSAFER -r72 -sDEVICE=ppmraw -o OUT IN", "pdf", "ppm"),
            Client("cwebp -quiet -m 0 IN -o OUT", "jpg", "webp")]


def transcoders() -> list[Client]:
    flags = ["-optimize", "-progressive -copy all", "-rotate 90 -trim -restart 1", "-grayscale -crop 90x70+16+16"]
    return [*(Client(f"jpegtran {each} -outfile OUT IN", "jpg", "jpg") for each in flags),
            Client("jpegoptim --quiet --force --stdout IN", "jpg", "jpg")]


def writers() -> list[Client]:
    flags = ["", "-quality 93 -sample 1x1 -optimize", "-quality 8", "-progressive -restart 2", "-grayscale", "-rgb",
             "-sample 3x2", "-smooth 40", "-dct fast"]
    return [*(Client(f"cjpeg {each} -outfile OUT IN", "ppm", "jpg") for each in flags),
            Client("convert IN -quality 85 OUT", "ppm", "jpg"),
            Client("convert IN -colorspace CMYK -interlace JPEG OUT", "ppm", "jpg"),
            Client("gm convert IN OUT", "ppm", "jpg"),
            Client("vips jpegsave IN OUT --Q 85", "ppm", "jpg"),
            Client("gs -q -dBATCH -dNOPAUSE -dSAFER -r72 -sDEVICE=jpeg -o OUT IN", "pdf", "jpg"),
            Client("pdftoppm -r 72 -singlefile -jpeg IN STEM", "pdf", "jpg"),
            Client("tiffcp -c jpeg -r 32 IN OUT", "tif", "tif"),
            Client("tiffcp -c jpeg:r:90 -t -w 128 -l 128 IN OUT", "tif", "tif")]


TIFF_READER = Client("tiffcp -c none IN OUT", "tif", "tif")


def write_pdf(jpeg: Path, like: Image.Image) -> None:
    """A page that shows the file, whatever is in it, at one pixel a point."""
    width, height = like.size
    data = jpeg.read_bytes()
    space = {"L": "Gray"}.get(like.mode, like.mode)
    drawing = f"{width} 0 0 {height} 0 0 cm /I Do"
    objects = [b"<</Type/Catalog/Pages 2 0 R>>", b"<</Type/Pages/Kids[3 0 R]/Count 1>>",
               f"<</Type/Page/Parent 2 0 R/MediaBox[0 0 {width} {height}]/Contents 4 0 R"
               "/Resources<</XObject<</I 5 0 R>>>>>>".encode(),
               f"<</Length {len(drawing)}>>stream\n{drawing}\nendstream".encode(),
               f"<</Subtype/Image/Width {width}/Height {height}/ColorSpace/Device{space}/BitsPerComponent 8"
               f"/Filter/DCTDecode/Length {len(data)}>>stream\n".encode() + data + b"\nendstream"]
    pdf, table = b"%PDF-1.4\n", b"xref\n0 6\n0000000000 65535 f \n"
    for number, content in enumerate(objects, 1):
        table += b"%010d 00000 n \n" % len(pdf)
        pdf += b"%d 0 obj\n%b\nendobj\n" % (number, content)
    jpeg.with_suffix(".pdf").write_bytes(pdf + table + b"trailer<</Size 6/Root 1 0 R>>\nstartxref\n%d\n%%%%EOF\n" % len(pdf))


def write_sources(picture: Image.Image, stem: str) -> Path:
    """The picture in every format that a client takes."""
    picture.save(f"{stem}.ppm")
    picture.save(f"{stem}.tif")
    picture.save(f"{stem}.jpg", quality=90)
    write_pdf(Path(f"{stem}.jpg"), picture)
    return Path(stem)
