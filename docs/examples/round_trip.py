"""Encodes a NumPy array and decodes it again, through the shared library: round_trip.py [libjfif.so.1]"""
import ctypes
import sys
from ctypes import byref, c_char, c_int32, c_size_t, c_ssize_t, c_uint32, c_uint64, c_void_p

import numpy as np
from numpy.typing import NDArray

RGB = 2
library = ctypes.CDLL(sys.argv[1] if len(sys.argv) > 1 else "libjfif.so.1")
library.jfif_version.restype = ctypes.c_char_p


class Error(ctypes.Structure):
    _fields_ = [("offset", c_uint64), ("message", c_char * 248)]


class Image(ctypes.Structure):
    _fields_ = [("pixels", c_void_p), ("width", c_uint32), ("height", c_uint32), ("stride", c_ssize_t),
                ("format", c_uint32)]


# Structs that start with their size may stop after the last field that is wanted.
class Header(ctypes.Structure):
    _fields_ = [("size", c_size_t), ("width", c_uint32), ("height", c_uint32)]


class EncodeOptions(ctypes.Structure):
    _fields_ = [("size", c_size_t), ("quality", c_int32), ("subsampling", c_uint32)]


def call(name: str, *arguments: object) -> None:
    error = Error()
    if getattr(library, name)(*arguments, byref(error)) != 0:
        raise ValueError(error.message.decode())


def image_of(pixels: NDArray[np.uint8]) -> Image:
    if pixels.dtype != np.uint8 or pixels.shape[2:] != (3,) or pixels.strides[1:] != (3, 1):
        raise ValueError("the array must hold rows of 8-bit RGB")
    return Image(pixels.ctypes.data, pixels.shape[1], pixels.shape[0], pixels.strides[0], RGB)


def encode(pixels: NDArray[np.uint8], quality: int) -> bytes:
    options = EncodeOptions(ctypes.sizeof(EncodeOptions), quality)
    file, size = c_void_p(), c_size_t()
    call("jfif_encode", byref(image_of(pixels)), byref(options), byref(file), byref(size))
    try:
        return ctypes.string_at(file, size.value)
    finally:
        library.jfif_free(file)


def decode(file: bytes) -> NDArray[np.uint8]:
    header = Header(ctypes.sizeof(Header))
    call("jfif_read_header", file, c_size_t(len(file)), None, byref(header))
    pixels = np.empty((header.height, header.width, 3), np.uint8)
    call("jfif_decode_into", file, c_size_t(len(file)), None, byref(image_of(pixels)))
    return pixels


if __name__ == "__main__":
    source = np.tile(np.arange(200, dtype=np.uint8)[:, None], (100, 1, 3))
    encoded = encode(source, quality=90)
    largest_error = np.abs(source.astype(int) - decode(encoded)).max()
    print(f"jfif {library.jfif_version().decode()}: {len(encoded)} bytes, largest error {largest_error}")
    sys.exit(0 if largest_error <= 2 else 1)
