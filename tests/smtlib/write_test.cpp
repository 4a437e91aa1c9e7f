// Written scripts are standard where that can be, and keep their meaning. The generators have Z3 and cvc5 read more.
#include "test.hpp"

#include "running.hpp"

using namespace ksmt;

namespace {

struct Writing : fixtures::Running {
  Context source;
  Term x = source.real("x");
  Term y = source.real("y");

  static std::string written(std::vector<Formula> assertions, bool strict = false, std::optional<Rational> delta = {}) {
    std::ostringstream text;
    smtlib::write(text, smtlib::Script{{}, std::move(assertions), {}, strict, std::move(delta)});
    return text.str();
  }
};

}  // namespace

TEST_CASE_METHOD(Writing, "powers, extrema and floors are written with standard functions") {
  const std::size_t size = (max(pow(x, 3), y) < 1).id();
  CHECK(written({max(pow(x, 3), y) < 1}) ==
        "(set-logic QF_NRA)\n(declare-fun x () Real)\n(declare-fun y () Real)\n"
        "(assert (< (ite (<= (* x x x) y) y (* x x x)) 1))\n(check-sat)\n");
  CHECK(source.size() == size + 1);
  CHECK_THAT(written({floor(x) < 1}),
             ContainsSubstring("QF_NIRA") && ContainsSubstring("(< (to_real (to_int x)) 1.0)"));
  CHECK_THAT(written({sin(abs(x)) < 1}), ContainsSubstring("(set-logic ALL)") && !ContainsSubstring("abs"));
  CHECK(written({pow(x, 999'999) < 1}).size() < 2000);
  CHECK(afresh(written({x == 2, pow(x, 37) != 137'438'953'472})) == "unsat\n");
}

TEST_CASE_METHOD(Writing, "a written root keeps its unspecified values and its domain") {
  CHECK_THAT(written({sqrt(x) < pow(y, -2_q / 3)}),
             ContainsSubstring("QF_NRA") && !ContainsSubstring("sqrt") && !ContainsSubstring("^"));
  CHECK(afresh(written({sqrt(x) < 0})) == "sat\n");
  CHECK(afresh(written({sqrt(x) < sqrt(y), x == y})) == "unsat\n");
  CHECK(afresh(written({sqrt(x) < pow(x, y), 2 * y == 1})) == "unsat\n");
  CHECK(afresh(written({x == 8, pow(x, -2_q / 3) != 1_q / 4})) == "unsat\n");
  CHECK(afresh(written({sqrt(x) < 0}, true)) == "unsat\n");
  CHECK(afresh(written({pow(1 / x, 0) == 1, x == 0}, true)) == "unsat\n");
  CHECK(afresh(written({ite(x < 0, x, sqrt(x)) < 0}, true)) == "sat\n");
  CHECK_THAT(written({sqrt(x) < 0}, true), !ContainsSubstring("set-option"));
}

TEST_CASE_METHOD(Writing, "under delta no atom is added that could be relaxed") {
  CHECK_THAT(written({max(x * x, y) < sqrt(x) + abs(y)}, true, 0.1_q),
             ContainsSubstring("strict-domains") && ContainsSubstring("(< (max (* x x) y) (+ (sqrt x) (ite "));
}

TEST_CASE_METHOD(Writing, "a name that some solver keeps for itself is changed") {
  for (const char* name : {"as", "_", "and", "true", "abs", "assert", "div", "@a", ".5", "a|b", "\\"}) {
    const std::string script = written({source.real(name) < 0});
    CHECK_THAT(script, ContainsSubstring("!1 () Real)") && !ContainsSubstring("|"));
    CHECK(afresh(script) == "sat\n");
  }
}

TEST_CASE_METHOD(Writing, "assumptions are written as literals") {
  std::ostringstream text;
  smtlib::write(text, smtlib::Script{{}, {}, {x < 0, !(x < 1)}, false, {}});
  CHECK_THAT(text.str(), ContainsSubstring("(check-sat-assuming (?t1 (not ?t2)))"));
  CHECK(responses(text.str()) == "unsat\n");
}

TEST_CASE_METHOD(Writing, "what the first release wrote still reads") {
  CHECK(responses(R"((set-option :strict-domains true)
(set-option :precision (/ 1 1000))
(set-logic QF_NRA)
(declare-fun |let| () Real)
(declare-fun |a\|b| () Real)
(declare-fun iff () Bool)
(declare-fun to_int () Real)
(define-fun ?t1 () Real (max (^ |let| 2) (sqrt (+ |a\|b| (- (floor to_int))))))
(assert (or iff (< ?t1 (- (/ 1 3)))))
(check-sat-assuming ((not iff) (< ?t1 (^ 2 (log |let| 10)))))
)") == "unsat\n");
}
