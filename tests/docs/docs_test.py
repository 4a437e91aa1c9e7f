"""The manual cannot rot: its C++ is taken from programs that the tests build, and its links lead somewhere."""

import re
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PAGES = sorted([*ROOT.glob("README.md"), *ROOT.glob("docs/*.md")])
PROGRAMS = [path for folder in ("examples", "benchmarks") for path in (ROOT / folder).rglob("*.?pp")]
BLOCK = re.compile(r"^ *```(\S*)\n(.*?)^ *```$", re.MULTILINE | re.DOTALL)


def bare(code: str) -> str:
    """Drops indentation and blank lines, and puts a line break before and after each line."""
    return "".join(f"\n{line.strip()}\n" for line in code.splitlines() if line.strip())


def is_excerpt(block: str, source: str) -> bool:
    """A line `// ...` in the block stands for any lines of the source."""
    pieces = bare(block).split(bare("// ..."))
    return re.search(".*".join(map(re.escape, pieces)), bare(source), re.DOTALL) is not None


def anchors(page: Path) -> set[str]:
    headings = re.findall(r"^#+ (.*)", BLOCK.sub("", page.read_text()), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def broken_links(page: Path) -> list[str]:
    prose = re.sub(r"`[^`\n]*`", "", BLOCK.sub("", page.read_text()))
    broken = []
    for link in re.findall(r"\]\((?!\w+:)([^)\s]+)\)", prose):
        name, _, anchor = link.partition("#")
        target = page.parent / name if name else page
        if not target.exists() or (anchor and target.suffix == ".md" and anchor not in anchors(target)):
            broken.append(link)
    return broken


class Manual(unittest.TestCase):
    def test_each_cpp_block_is_an_excerpt_of_a_program(self) -> None:
        sources = [path.read_text() for path in PROGRAMS]
        blocks = [(page, *block) for page in PAGES for block in BLOCK.findall(page.read_text())]
        cpp_blocks = [(page, code) for page, language, code in blocks if language in ("cpp", "c++")]
        self.assertTrue(cpp_blocks)
        for page, code in cpp_blocks:
            with self.subTest(page=page.name):
                self.assertTrue(any(is_excerpt(code, source) for source in sources), f"in no program:\n{code}")

    def test_the_build_lists_each_program(self) -> None:
        for folder in (ROOT / "examples", ROOT / "benchmarks"):
            for program in folder.glob("*.cpp"):
                with self.subTest(program=program.name):
                    self.assertTrue(f"'{program.stem}'" in (folder / "meson.build").read_text())

    def test_relative_links_resolve(self) -> None:
        self.assertEqual({page.name: links for page in PAGES if (links := broken_links(page))}, {})

    def test_the_checks_notice_faults(self) -> None:
        source = "int main() {\n  first();\n  second();\n}\n"
        self.assertTrue(is_excerpt("int main() {\n// ...\nsecond();\n", source))
        self.assertFalse(is_excerpt("int main() {\nsecond();\n", source))
        self.assertFalse(is_excerpt("second();\n// ...\nfirst();\n", source))
        with tempfile.TemporaryDirectory() as folder:
            page = Path(folder) / "page.md"
            page.write_text("# A `title`\n[a](#a-title) [b](page.md#other) [c](gone.md) `f[0](x)`\n")
            self.assertEqual(broken_links(page), ["page.md#other", "gone.md"])


if __name__ == "__main__":
    unittest.main()
