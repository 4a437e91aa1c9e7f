"""Checks the picture that examples/draw_run.cpp writes: picture_test.py PROGRAM"""

import math
import subprocess
import sys
import unittest
from xml.etree import ElementTree

SVG = "{http://www.w3.org/2000/svg}"


def draw(*names: str) -> ElementTree.Element:
    return ElementTree.fromstring(subprocess.run([sys.argv[1], *names], capture_output=True, check=True).stdout)


def corners(shape: ElementTree.Element) -> list[tuple[float, float]]:
    pairs = [pair.split(",") for pair in shape.attrib["points"].split()]
    return [(float(x), float(y)) for x, y in pairs]


class Picture(unittest.TestCase):
    def test_names_stay_text(self) -> None:
        names = ["</text><script>&amp;", "a \"b\" 'c' ]]> θ"]
        picture = draw(*names)
        self.assertLessEqual(set(names), {text.text for text in picture.iter(SVG + "text")})
        self.assertEqual([element.tag for element in picture.iter()], [element.tag for element in draw().iter()])

    def test_each_polytope_lies_on_one_side_of_a_curve(self) -> None:
        picture = draw()
        polygons = [shape for shape in picture.iter(SVG + "polygon") if "fill-opacity" in shape.attrib]
        for curve, side in zip(picture.iter(SVG + "polyline"), (-1, 1)):
            line = corners(curve)
            cuts = [corners(shape) for shape in polygons if shape.attrib["fill"] == curve.attrib["stroke"]]
            self.assertGreater(len(cuts), 1)
            for x, y in (corner for cut in cuts[:-1] for corner in cut):  # the last is the key's swatch
                nearest = min(line, key=lambda point: math.fabs(point[0] - x))
                self.assertGreater(side * (y - nearest[1]), -3)


if __name__ == "__main__":
    unittest.main(argv=sys.argv[:1])
