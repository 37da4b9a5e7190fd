"""A sheet as a picture with its legend."""

import io
import re
from collections.abc import Callable, Sequence
from functools import cache, lru_cache
from itertools import pairwise

import numpy as np
import shapely
from PIL import Image, ImageColor, ImageDraw, ImageFont

from castin.outputs.drawing.sheet import STYLES, TEXT_HEIGHT, Box, Label, Point, Sheet, Stroke
from castin.outputs.drawing.symbols import symbol

_INK = "#1c2329"


def to_png(sheet: Sheet, small: bool) -> bytes:
    """A large one is drawn at twice its size and then shrunk, which smooths it."""
    width, height, factor = (720, 540, 1) if small else (1000, 750, 2)
    strokes, labels = _with_legend(sheet)
    box = Box.around([*sheet.box.corners, *(c for label in labels for c in label.box.corners)]).grown(3.0)
    pixels = factor * min(width / box.size[0], height / box.size[1], 12.0)
    image = Image.new("RGB", (factor * width, factor * height), "white")
    centre_x, centre_y = (box.left + box.right) / 2, (box.top + box.bottom) / 2

    def place(point: Point) -> Point:
        return image.width / 2 + (point[0] - centre_x) * pixels, image.height / 2 + (
            point[1] - centre_y
        ) * pixels

    for stroke in strokes:
        _draw(image, stroke, place, pixels)
    for label in labels:
        x, y = place(label.centre)
        # A pale rim keeps a line from running through the text.
        for colour, rim in (("#f2f3f5", round(0.25 * pixels)), (_INK, 0)):
            letters = _letters(label.text, round(TEXT_HEIGHT * pixels), rim, label.upright)
            image.paste(colour, (round(x) - letters.width // 2, round(y) - letters.height // 2), letters)
    stream = io.BytesIO()
    (image.quantize(32, Image.Quantize.FASTOCTREE) if small else image.reduce(factor)).save(stream, "PNG")
    return stream.getvalue()


def _with_legend(sheet: Sheet) -> tuple[list[Stroke], list[Label]]:
    strokes, labels, box = list(sheet.strokes), list(sheet.labels), sheet.box
    x, y = box.left, box.bottom + 5
    heading = (
        [("", f"{sheet.title}{'; lengths' if ':' in sheet.title else ','} in mm")] if sheet.title else []
    )
    for name, words in [*heading, *sheet.legend.items()]:
        length = _font(100).getlength(words) * TEXT_HEIGHT / 100 + (6 if name else 0)
        if x > box.left and x + length > box.left + max(box.size[0], 110):
            x, y = box.left, y + 5
        strokes += symbol(name, (x + 2.5, y)) if name else []
        labels.append(Label(words, (x + length / 2 + (3 if name else 0), y)))
        x += length + 3
    return strokes, labels


def _draw(image: Image.Image, stroke: Stroke, place: Callable[[Point], Point], pixels: float) -> None:
    style = STYLES[stroke.style]
    paths = [[place(point) for point in path] for path in stroke.paths]
    if style.fill and len(paths[0]) > 2:
        left, top, right, bottom = map(round, Box.around(paths[0]).grown(1))
        mask = Image.new("L", (right - left, bottom - top))
        for index, ring in enumerate(paths):
            shade = 0 if index else round(255 * style.opacity)
            ImageDraw.Draw(mask).polygon([(x - left, y - top) for x, y in ring], shade)
        image.paste(ImageColor.getrgb(style.fill), (left, top), mask)
        paths = [[*ring, ring[0]] for ring in paths]
    pen = ImageDraw.Draw(image)
    for path in paths:
        for line in _dashes(path, 1.2 * pixels) if style.dashed else [path]:
            pen.line(line, style.stroke, max(1, round(style.width * pixels)))


def _dashes(path: Sequence[Point], length: float) -> list[list[Point]]:
    points = shapely.get_coordinates(shapely.segmentize(shapely.LineString(path), length / 3))
    along = np.cumsum(np.hypot(*np.diff(points, axis=0).T))
    lines = zip(pairwise(map(tuple, points.tolist())), along // length % 2 == 0, strict=True)
    return [list(line) for line, drawn in lines if drawn]


@cache
def _font(size: int) -> ImageFont.FreeTypeFont | ImageFont.ImageFont:
    return ImageFont.load_default(size)


@lru_cache(maxsize=1024)
def _letters(text: str, size: int, rim: int, upright: bool) -> Image.Image:
    mask = Image.new("L", (round(_font(size).getlength(text)) + size, round(1.5 * size)))
    centre = mask.width / 2, mask.height / 2
    pen, left = ImageDraw.Draw(mask), centre[0] - _font(size).getlength(text) / 2
    # The font has no superscripts.
    for part in re.split("(²)", text):
        font, rise = (_font(round(0.7 * size)), 0.25 * size) if part == "²" else (_font(size), 0.0)
        words = part.replace("²", "2")
        pen.text((left, centre[1] - rise), words, 255, font, anchor="lm", stroke_width=rim)
        left += font.getlength(words)
    return mask.transpose(Image.Transpose.ROTATE_90) if upright else mask
