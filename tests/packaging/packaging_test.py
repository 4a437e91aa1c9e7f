"""Builds against the library as its users do. CXX is the compiler, and KSMT_LINK_FLAGS names FLINT and GMP."""

import os
import re
import shlex
import shutil
import subprocess
import tempfile
import unittest
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
CONSUMER = HERE / "consumer"
STRICT = ["-std=c++20", "-Wall", "-Wextra", "-Wpedantic", "-Werror"]
CXX = shlex.split(os.environ.get("CXX", "c++"))
COMPILER = [*CXX, *shlex.split(os.environ.get("CPPFLAGS", ""))]
IN_TREE = [*COMPILER, *STRICT, f"-I{ROOT / 'include'}"]


class Case(unittest.TestCase):
    def setUp(self) -> None:
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)
        self.environment = {name: value for name, value in os.environ.items() if not name.startswith("GIT_")}

    def attempt(self, *command: str | Path, text: str = "") -> subprocess.CompletedProcess[str]:
        return subprocess.run(
            command, input=text, text=True, cwd=self.folder, env=self.environment,
            stdout=subprocess.PIPE, stderr=subprocess.STDOUT,
        )

    def call(self, *command: str | Path, text: str = "") -> str:
        done = self.attempt(*command, text=text)
        self.assertEqual(done.returncode, 0, f"{shlex.join(map(str, command))}\n{text}\n{done.stdout[-6000:]}")
        return done.stdout

    def need(self, *tools: str) -> None:
        for tool in tools:
            if not shutil.which(tool):
                self.skipTest(f"{tool} is not installed")

    def repository(self) -> Path:
        """The sources as they are now, committed to a repository of their own."""
        self.need("git")
        copy = self.folder / "ksmt"
        unwanted = shutil.ignore_patterns(".git", ".*cache", "__pycache__", "build-ci")

        def ignored(folder: str, names: list[str]) -> set[str]:
            return unwanted(folder, names) | {name for name in names if Path(folder, name, "meson-info").exists()}

        shutil.copytree(ROOT, copy, ignore=ignored)
        git = ["git", "-C", str(copy), "-c", "user.name=test", "-c", "user.email=test", "-c", "commit.gpgsign=false"]
        for arguments in (["init", "-q"], ["add", "."], ["commit", "-q", "-m", "Snapshot"]):
            self.call(*git, *arguments)
        return copy

    def expect_answers(self, program: Path) -> None:
        self.assertEqual(self.call(program), "sat\nunsat\n")

    def expect_no_search_in(self, folder: str, pattern: str) -> None:
        (unit,) = (self.folder / folder).rglob(pattern)
        self.assertRegex(self.call("nm", "-C", unit), r" U ksmt::(Solver<.*|detail::Engine)::check")


class Wrap(Case):
    def test_a_subproject_builds_the_library_only_for_those_who_ask(self) -> None:
        user = shutil.copytree(CONSUMER, self.folder / "user")
        (user / "subprojects").mkdir()
        names = "[provide]\ndependency_names = ksmt, ksmt-compiled\n"
        wrap = f"[wrap-git]\nurl = {self.repository().as_uri()}\nrevision = HEAD\n{names}"
        (user / "subprojects/ksmt.wrap").write_text(wrap)
        self.call("meson", "setup", "--force-fallback-for=ksmt", "build", user)
        self.call("meson", "compile", "-C", "build")
        self.expect_answers(self.folder / "build/consumer")
        self.assertEqual(list((self.folder / "build/subprojects").rglob("*.o")), [])

        self.call("meson", "configure", "-Dksmt:compile_once=true", "build")
        self.call("ninja", "-C", "build", "consumer", "policy")
        for program, unit in (("consumer", "main.cpp.o"), ("policy", "policy.cpp.o")):
            self.expect_answers(self.folder / "build" / program)
            self.expect_no_search_in("build", unit)


class Installation(Case):
    """One installation from the archive serves all steps, since the library is slow to build."""

    def test_the_archive_installs_and_serves_pkg_config_and_cmake(self) -> None:
        self.need("cmake")
        self.call("meson", "setup", "packing", self.repository())
        self.call("meson", "dist", "-C", "packing", "--no-tests", "--formats=gztar")
        (archive,) = (self.folder / "packing/meson-dist").glob("ksmt-*.tar.gz")
        shutil.unpack_archive(archive, self.folder)
        prefix = self.folder / "prefix"
        source = self.folder / archive.name.removesuffix(".tar.gz")
        self.call("meson", "setup", "installing", source, f"--prefix={prefix}", "-Doptimization=0")
        self.call("meson", "install", "-C", "installing")
        self.assertEqual(list((self.folder / "installing/tests").rglob("*.o")), [])
        self.environment["PKG_CONFIG_PATH"] = str(prefix / "share/pkgconfig")
        self.use_programs(prefix)
        self.use_pkg_config()
        self.use_cmake(prefix.rename(self.folder / "moved"))

        self.call("meson", "configure", "-Dcompile_once=true", "installing")
        self.call("meson", "install", "-C", "installing")
        self.assertIn("-DKSMT_COMPILE_ONCE", self.flags("ksmt"))
        self.assertIn("-lksmt", self.flags("ksmt"))
        self.build_with_cmake(CONSUMER, "once", prefix, "consumer")
        self.expect_no_search_in("once", "main.cpp.o")

    def flags(self, package: str) -> list[str]:
        return shlex.split(self.call("pkg-config", "--cflags", "--libs", package))

    def use_programs(self, prefix: Path) -> None:
        self.assertEqual(self.call(prefix / "bin/ksmt", ROOT / "examples/cli/worked_example.smt2"), "unsat\n")
        self.assertIn("CERTIFICATE", self.call(prefix / "bin/ksmt-check", "--help"))
        version = self.call("pkg-config", "--modversion", "ksmt")
        self.assertEqual(self.call(prefix / "bin/ksmt", "--version"), f"ksmt {version}")

    def use_pkg_config(self) -> None:
        self.assertNotIn("-lksmt", self.flags("ksmt"))
        for package in ("ksmt", "ksmt-compiled"):
            self.call(*COMPILER, *STRICT, CONSUMER / "policy.cpp", "-o", package + ".out", *self.flags(package))
            self.expect_answers(self.folder / f"{package}.out")

    def build_with_cmake(self, source: Path, build: str, prefix: Path, target: str) -> None:
        self.call("cmake", "-G", "Ninja", "-S", source, "-B", build, f"-DCMAKE_PREFIX_PATH={prefix}")
        self.call("cmake", "--build", build, "--target", target)
        self.expect_answers(self.folder / build / target)

    def use_cmake(self, prefix: Path) -> None:
        self.build_with_cmake(CONSUMER, "plain", prefix, "policy")
        self.expect_no_search_in("plain", "policy.cpp.o")
        self.assertNotIn("KSMT_COMPILE", self.call("ninja", "-C", "plain", "-t", "commands", "consumer"))
        user = shutil.copytree(CONSUMER, self.folder / "user")
        lists = user / "CMakeLists.txt"
        lists.write_text(lists.read_text().replace("REQUIRED", "REQUIRED COMPONENTS compile_once"))
        self.build_with_cmake(user, "component", prefix, "consumer")
        self.expect_no_search_in("component", "main.cpp.o")


def sources(folder: str = "") -> list[Path]:
    """The headers and the files that hold their definitions."""
    return sorted((ROOT / "include/ksmt" / folder).rglob("*.[hi]pp"))


@cache
def reach(header: Path) -> frozenset[Path]:
    """The header, and the headers of ours that it includes, however indirectly."""
    names = re.findall(r'#include "(ksmt/.*\.hpp)"', header.read_text())
    return frozenset({header}).union(*(reach(ROOT / "include" / name) for name in names))


class Headers(Case):
    def test_the_library_has_every_definition_once(self) -> None:
        units = "".join(unit.read_text() for unit in (ROOT / "include/ksmt/compiled").iterdir())
        listed = sorted(ROOT / "include" / name for name in re.findall(r'#include "(.*\.ipp)"', units))
        self.assertEqual(listed, [file for file in sources() if file.suffix == ".ipp"])
        for file in listed:
            self.assertIn(f'{file.name}"\n#endif\n', file.with_suffix(".hpp").read_text())

    def test_every_header_that_users_see_compiles_alone(self) -> None:
        """To save time, each starts from a precompiled one that it includes in any case.

        Only clang keeps instantiated templates in those, which makes it several times quicker at this.
        """
        clang = shutil.which("clang++-16")
        command = [clang, "-fpch-instantiate-templates", *IN_TREE[len(CXX):]] if clang else IN_TREE
        command = [*command, "-DKSMT_COMPILED"]
        public = [*(ROOT / "include/ksmt").glob("*.hpp"), *(file.with_suffix(".hpp") for file in sources()
                                                            if file.suffix == ".ipp")]
        headers = sorted(frozenset[Path]().union(*map(reach, public)))
        bases: list[Path] = []

        def base_of(header: Path, choices: list[Path]) -> Path | None:
            return max((base for base in choices if base in reach(header)), key=lambda b: len(reach(b)), default=None)

        def saving(candidate: Path) -> int:
            return sum(10 + len(reach(base)) for h in headers if (base := base_of(h, [*bases, candidate])))

        for number in range(8):
            bases.append(max(headers, key=saving))
            (self.folder / f"{number}.hpp").write_text(f'#include "{bases[-1]}"\n')
            self.call(*command, "-x", "c++-header", f"{number}.hpp", "-o", f"{number}.hpp.gch")

        def complaint(header: Path) -> str:
            base = base_of(header, bases)
            start = ["-include", f"{bases.index(base)}.hpp"] if base else []
            done = self.attempt(*command, *start, "-fsyntax-only", "-x", "c++", "-", text=f'#include "{header}"\n')
            return f"{header}\n{done.stdout[:1000]}\n" if done.returncode else ""

        with ThreadPoolExecutor(os.cpu_count()) as pool:
            complaints = "".join(pool.map(complaint, headers))
        self.assertTrue(headers and not complaints, complaints)


class Hygiene(Case):
    def test_two_units_link_with_flint_included_before_and_after_us(self) -> None:
        flint = "#include <gmp.h>\n#include <flint/fmpz_poly.h>\n#include <flint/ulong_extras.h>\n"
        flint += "#if __FLINT_VERSION >= 3\n#include <flint/acb.h>\n#else\n#include <acb.h>\n#endif\n"
        everything = "".join(f'#include "{header}"\n' for header in sorted((ROOT / "include").rglob("*.hpp")))
        main = "ksmt::Formula in_disc(ksmt::Term, ksmt::Term);\n"
        main += "int main() { ksmt::Context c; return in_disc(c.pi(), c.pi()).is_linear() ? 1 : 0; }\n"
        (self.folder / "before.cpp").write_text(flint + everything + main)
        (self.folder / "after.cpp").write_text(f'{everything}{flint}#include "{CONSUMER / "disc.cpp"}"\n')
        self.call(*IN_TREE, "before.cpp", "after.cpp", "-o", "both", *shlex.split(os.environ["KSMT_LINK_FLAGS"]))
        self.call(self.folder / "both")

    def test_only_a_file_that_holds_the_search_sees_the_macros_of_flint(self) -> None:
        for header in ("term", "interface", "smtlib/parse", "smtlib/write", "ksmt"):
            macros = self.call(*IN_TREE, "-dM", "-E", "-x", "c++", "-", text=f"#include <ksmt/{header}.hpp>\n")
            self.assertEqual(bool(re.search(r"#define (\w*FLINT\w*|ulong|WORD)\b", macros)), header == "ksmt", header)

    def test_includes_point_up_the_layers(self) -> None:
        order = "support number term function algebra separate graph calculus system model policy method proof solver"
        layers = ["checker", *order.split(), "smtlib"]
        for depth, layer in enumerate(layers):
            for header in sources(layer):
                text = header.read_text()
                if header.match("policy/audit/auditor.hpp"):  # it only forwards
                    continue
                self.assertLessEqual(set(re.findall(r'#include "ksmt/(\w+)', text)), set(layers[: depth + 1]), header)
                uses_flint = re.search(r"#include <(flint/|arb|acb)", text)
                self.assertTrue(layer in ("number", "checker") or not uses_flint, header)


class Openness(Case):
    def test_the_checker_stays_small(self) -> None:
        files = [*(ROOT / "include/ksmt/checker").iterdir(), *(ROOT / "examples/checker").iterdir()]
        self.assertLessEqual(sum(len(file.read_text().splitlines()) for file in files), 4200)

    def test_no_method_or_policy_reaches_into_the_solver(self) -> None:
        private = re.compile(r"internals_of|content_of\(step|ksmt/solver/|\bComponent\b|\bBudget\b")
        headers = [h for layer in ("policy", "method") for h in sources(layer)]
        self.assertTrue(private.search((ROOT / "include/ksmt/solver/scheduler.hpp").read_text()))
        self.assertEqual([h.name for h in headers if private.search(h.read_text())], [])

    def test_the_core_includes_no_method(self) -> None:
        shipped = {h for h in (ROOT / "include/ksmt/method").glob("*/*.hpp")}
        read = self.call(*IN_TREE, "-MM", "-x", "c++", ROOT / "include/ksmt/core.hpp")
        self.assertTrue(shipped and "core.hpp" in read and not any(str(header) in read for header in shipped))

    def test_copies_of_a_shipped_method_and_scheme_work_outside_the_library(self) -> None:
        source = "#include <ksmt/core.hpp>\n"
        for header, namespace in (("method/descent/descent", "method"), ("policy/linearise/integers", "linearise")):
            text = "".join((ROOT / f"include/ksmt/{header}.{ending}").read_text() for ending in ("hpp", "ipp"))
            text = re.sub(f'#pragma once|#include "ksmt/{header}.*', "", text)
            source += text.replace(f"namespace ksmt::{namespace} {{", "namespace mine { using namespace ksmt;")
        source += """
            struct Mine : ksmt::PaperPolicies {
              using Linearisation = ksmt::linearise::AllOf<ksmt::linearise::Interval, mine::Integers>;
              using Methods = mine::Descent;
            };
            int main() {
              ksmt::Context c;
              return ksmt::Solver<Mine>{c}.check(cos(c.real("x")) == c.real("x")) == ksmt::Result::sat ? 0 : 1;
            }"""
        (self.folder / "copy.cpp").write_text(source)
        self.call(*IN_TREE, "copy.cpp", "-o", "copy", *shlex.split(os.environ["KSMT_LINK_FLAGS"]))
        self.call(self.folder / "copy")


class Portability(Case):
    def everything(self) -> str:
        """All headers, with the solver and the interpreter instantiated."""
        source = "".join(f'#include "{header}"\n' for header in sorted((ROOT / "include").rglob("*.hpp")))
        source += "std::map<ksmt::Term, int, ksmt::Less> terms;\nstd::set<ksmt::Variable, ksmt::Less> variables;\n"
        source += "bool f(ksmt::Solver<>& s, ksmt::Term t, std::iostream& text) {\n"
        source += "  return ++terms[t] && variables.insert(ksmt::Variable()).second\n"
        return source + "      && ksmt::smtlib::run(s, text, text);\n}\n"

    def test_the_headers_compile_with_libcxx(self) -> None:
        clang = os.environ.get("LIBCXX_CLANG", "clang++-19")
        self.need(clang)
        command = [clang, "-stdlib=libc++", *IN_TREE[len(CXX):], "-fsyntax-only", "-x", "c++", "-"]
        if self.attempt(*command, text="#include <span>\n").returncode != 0:
            self.skipTest("libc++ is not installed")
        self.call(*command, text=self.everything())

    def test_the_headers_compile_where_64_bit_integers_are_long_long(self) -> None:
        """As on macOS. The headers of others come first, and keep their own types."""
        texts = [header.read_text() for header in sources()]
        others = {line for text in texts for line in re.findall(r"(?m)^#include <(?!flint|arb|gmp).*>", text)}
        source = "\n".join(sorted(others)) + "\n#include <gmp.h>\n#include <flint/flint.h>\n"
        source += "namespace std { using wide = long long; using unsigned_wide = unsigned long long; }\n"
        source += "using std::wide, std::unsigned_wide;\n#define int64_t wide\n#define uint64_t unsigned_wide\n"
        self.call(*IN_TREE, "-fsyntax-only", "-x", "c++", "-", text=source + self.everything())

    def test_no_ordered_container_relies_on_a_specialised_less(self) -> None:
        """libc++ 22 passes over those."""
        keyed = re.compile(r"std::(?:map|set|less)<(?:Term|Formula|Expression|Variable)\b(?!.*Less>).*")
        self.assertTrue(keyed.search("std::map<Term, int> m;"))
        self.assertEqual([use for h in sources() for use in keyed.findall(h.read_text())], [])


class Misuse(Case):
    def expect_refusal(self, source: str, *words: str, flag: str = "-O0") -> None:
        """The first error has the words."""
        done = self.attempt(*IN_TREE, flag, "-DKSMT_COMPILED", "-fsyntax-only", "-x", "c++", "-", text=source)
        self.assertNotEqual(done.returncode, 0, source)
        first_error = next(line for line in done.stdout.splitlines() if " error: " in line)
        for word in words:
            self.assertIn(word, first_error, done.stdout[:4000])

    def test_a_double_is_no_operand(self) -> None:
        source = "#include <ksmt/term.hpp>\nauto f(ksmt::Term x) { return x <= 0.1; }\n"
        self.expect_refusal(source, "_q", "ksmt::exact(double)")

    def test_a_formula_is_no_condition(self) -> None:
        self.expect_refusal("#include <ksmt/term.hpp>\nint f(ksmt::Term x) { return x < 1 ? 1 : 0; }\n", "bool")

    def test_unfit_flags_are_named(self) -> None:
        self.expect_refusal("#include <ksmt/term.hpp>\n", "-ffast-math", flag="-ffast-math")
        self.expect_refusal("#include <ksmt/term.hpp>\n", "C++20", flag="-std=c++17")

    def test_a_claim_that_cannot_be_called_is_named(self) -> None:
        source = '#include <ksmt/function/function.hpp>\nstruct F { const char* name = "f"; std::size_t arity = 1;\n'
        source += "static ksmt::Ball enclose(std::span<const ksmt::Ball> x); ksmt::Interval range(); };\n"
        self.expect_refusal(source + "const ksmt::Function f{F{}};\n", "Interval range() const")

    def test_a_policy_that_misses_its_concept_is_named(self) -> None:
        for policy in ("VariableChoice", "ValueSelection", "Linearisation", "Methods"):
            source = "#include <ksmt/core.hpp>\nstruct Idle {};\n"
            source += f"struct Mine : ksmt::PaperPolicies {{ using {policy} = Idle; }};\n"
            source += "void f(ksmt::Context& c) { ksmt::Solver<Mine>{c}.check(); }\n"
            self.expect_refusal(source, policy, "operator()")

    def test_a_misspelt_member_is_refused_unless_the_right_one_is_there_too(self) -> None:
        def policies(members: str) -> str:
            return f"""#include <ksmt/core.hpp>
                struct Mine : ksmt::PaperPolicies {{ {members} }};
                void f(ksmt::Context& c) {{ ksmt::Solver<Mine>{{c}}.check(); }}"""

        wrong = "using Linearization = ksmt::linearise::Point;"
        self.expect_refusal(policies(wrong), "`Linearization`", "name it `Linearisation`")
        self.expect_refusal(policies("using Observers = ksmt::observe::Trace;"), "name it `Observer`")
        both = policies(wrong + "using Linearisation = ksmt::linearise::AllOf<Linearization>;")
        self.call(*IN_TREE, "-DKSMT_COMPILED", "-fsyntax-only", "-x", "c++", "-", text=both)

    def test_a_hook_with_a_wrong_signature_draws_a_warning_that_gives_the_right_one(self) -> None:
        source = """#include <ksmt/core.hpp>
            struct Watcher { void on_answer(const auto& search); void on_check(const ksmt::Search&); int on_reset; };
            struct Scheme : ksmt::linearise::Point { ksmt::Lemmas propagate(); };
            struct Mine : ksmt::PaperPolicies {
              using Observer = Watcher;
              using Linearisation = ksmt::linearise::AllOf<Scheme>;
            };
            void f(ksmt::Context& c) { ksmt::Solver<Mine>{c}.check(); }"""
        text = self.call(*IN_TREE, "-Wno-error", "-fsyntax-only", "-x", "c++", "-", text=source)
        self.assertEqual(
            set(re.findall(r"warning: .*declare it as: (.*\))", text)),
            {"void on_answer(const ksmt::Search&, ksmt::Result)", "ksmt::Lemmas propagate(const ksmt::Search&)"},
        )


if __name__ == "__main__":
    result = unittest.main(exit=False).result
    raise SystemExit(1 if not result.wasSuccessful() else 77 if result.skipped else 0)
