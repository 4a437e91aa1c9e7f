#include "test.hpp"

#include "ksmt/smtlib/write.hpp"

using namespace ksmt;

namespace {

struct Reading {
  Context ctx;
  Term x = ctx.real("x");
  Term y = ctx.real("y");
  Formula p = ctx.boolean("p");
  Formula q = ctx.boolean("q");
  smtlib::Settings settings;

  /// The last assertion of a script that starts on line 2, after the declarations of the four variables.
  Formula last(const std::string& script) {
    const std::string head =
        "(declare-fun x () Real)(declare-const y Real)(declare-const p Bool)(declare-const q Bool)\n";
    return smtlib::parse(ctx, head + script, settings).assertions.back();
  }
  Formula formula(const std::string& text) { return last("(assert " + text + ")"); }
  Term term(const std::string& text) { return formula("(= x " + text + ")").term(1); }
};

std::string in_code_units(const std::u32string& text, std::size_t width, bool big_endian) {
  std::string bytes;
  const auto put = [&](std::uint32_t unit) {
    for (std::size_t i = 0; i < width; ++i) bytes += static_cast<char>(unit >> (8 * (big_endian ? width - 1 - i : i)));
  };
  for (const char32_t c : text) {
    if (width == 2 && c > 0xFFFF) put(0xD800 + ((c - 0x10000) >> 10U));
    put(width == 2 && c > 0xFFFF ? 0xDC00 + (c & 0x3FFU) : c);
  }
  return bytes;
}

std::string repeated_text(const std::string& text, std::size_t count) {
  std::string result;
  while (count-- > 0) result += text;
  return result;
}

}  // namespace

TEST_CASE_METHOD(Reading, "operators associate and chain as the standard says") {
  CHECK(term("(- 10 3 2)").value() == 5);
  CHECK(term("(/ 12 3 2)").value() == 2);
  CHECK(same(term("(- x)"), -x));
  CHECK(same(term("(min x y 1)"), min(min(x, y), 1)));
  CHECK(same(formula("(> x y 1)"), x > y && y > 1));
  CHECK(same(formula("(<= x y 1)"), x <= y && y <= 1));
  CHECK(same(formula("(= p q p)"), iff(p, q) && iff(q, p)));
  CHECK(same(formula("(distinct x y 1)"), distinct(x, y, 1)));
  CHECK(same(formula("(distinct p q)"), p != q));
  CHECK(same(formula("(=> p q p)"), ctx.any_of({!p, !q, p})));
  CHECK(same(formula("(xor p q p)"), (p ^ q) ^ p));
  CHECK(same(formula("(ite p q false)"), ite(p, q, ctx.truth(false))));
  CHECK(same(formula("(or (or) (and))"), ctx.truth(true)));
}

TEST_CASE_METHOD(Reading, "the dialects of other solvers are read") {
  CHECK(term("(+ -4 1e-3 .5 +2. 010 1/4)").value() == 8.751_q);
  CHECK(term("(+ 0x1.8p3 -0xAp-2 0x10)").value() == 25.5_q);
  CHECK(same(term("(+ (as x Real) ((as sin Real) (to_int y)))"), x + sin(floor(y))));
  CHECK(same(formula("(equiv p (iff q (is_int x)))"), iff(p, iff(q, floor(x) == x))));
  CHECK(same(term("(((+ (x) ((1)))))"), x + 1));
  CHECK(same(term("(+ pi real.pi)"), ctx.pi() + ctx.pi()));
  CHECK(same(term("(pow (^ x 2) y)"), pow(pow(x, 2), y)));
  CHECK(same(term("(ln (log (to_real x) 10))"), log(log(x, 10))));
  CHECK(same(term("(arctan2 (arcsin y) (arccosh x))"), atan2(asin(y), acosh(x))));
  CHECK(same(term("(sec (csc (cot x)))"), 1 / cos(1 / sin(cos(x) / sin(x)))));
  CHECK(same(term("(arcsec (arccsc x))"), acos(1 / asin(1 / x))));
}

TEST_CASE_METHOD(Reading, "a declared name hides a built-in one while it is in scope") {
  CHECK(same(last("(declare-const pi Real)(assert (< pi real.pi))"), ctx.real("pi") < ctx.pi()));
  CHECK(same(last("(define-fun max ((a Real)) Real (max a 0))(assert (< (max x) 1))"), max(x, 0) < 1));
  CHECK(same(last("(push)(declare-const pi Real)(pop)(assert (< pi x))"), ctx.pi() < x));
  CHECK(same(last("(define-const -4 Real y)(assert (< -4 x))"), y < x));
}

TEST_CASE_METHOD(Reading, "let binds in parallel and definitions capture nothing") {
  CHECK(same(formula("(let ((x y) (y x)) (< x y))"), y < x));
  CHECK(same(formula("(and (let ((x 1)) (let ((x (+ x 1))) (< x y))) (< x y))"), 2 < y && x < y));
  CHECK(same(last("(define-fun f ((y Real) (c Bool)) Real (ite c (^ x y) y))"
                  "(define-fun g ((x Real)) Real (f (+ x 1) p))"
                  "(assert (let ((x 5)) (< (g 1) (g y) x)))"),
             ite(p, pow(x, 2), 2) < ite(p, pow(x, y + 1), y + 1) && ite(p, pow(x, y + 1), y + 1) < 5));
  CHECK(same(last("(assert (let ((a p)) (! a :weight 3 :flag :named n)))(assert (not n))"), !p));
}

TEST_CASE_METHOD(Reading, "a name declared again with the other sort is a variable of its own") {
  const Formula f =
      last("(push)(declare-const v Real)(pop)(declare-const v Bool)(declare-const v!1 Bool)(assert (= v v!1))");
  CHECK(f.kind() == Kind::equivalence);
  CHECK_FALSE(same(f.child(0), f.child(1)));
}

TEST_CASE_METHOD(Reading, "a script may apply the functions that its reader registers") {
  settings.functions["hypot"] = [](std::span<const Term> a) {
    if (a.size() != 2) throw Error("hypot takes two arguments");
    return sqrt(a[0] * a[0] + a[1] * a[1]);
  };
  CHECK(same(term("(hypot x y)"), sqrt(x * x + y * y)));
  CHECK_THROWS_WITH(term("(hypot x)"), "<input>:2:14: hypot takes two arguments");
}

TEST_CASE("parse gives what is in force at the end of a script") {
  Context ctx;
  const smtlib::Script script = smtlib::parse(ctx, R"((declare-const gone Real) (assert false) (reset)
      (set-option :strict-domains true) (set-option :precision 0.001) (set-option :global-declarations true)
      (declare-const a Bool) (push 2) (declare-const b Bool) (assert b) (pop 1) (assert a)
      (check-sat-assuming ((not b))) (get-model) (exit) (assert false) no script)");
  CHECK(script.variables.size() == 2);
  REQUIRE(script.assertions.size() == 1);
  CHECK(same(script.assertions[0], ctx.boolean("a")));
  CHECK(same(script.assumptions.at(0), !ctx.boolean("b")));
  CHECK(script.strict_domains);
  CHECK(script.delta == 0.001_q);
}

TEST_CASE_METHOD(Reading, "a bad script is refused with its place and cause") {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"(assert (< x 1,5))", "2:15: unexpected ',': a decimal is written 1.5"},
      {"(assert (< x 1.2.3))", "2:14: '1.2.3' is not a number"},
      {"(assert (< x 2y))", "2:14: '2y' is not a number"},
      {"(assert (< x \xE2\x88\x92"
       "1))",
       "2:14: unexpected character U+2212"},
      {"(assert (< x #x1F))", "2:14: bit-vectors are not supported"},
      {"(assert (< x \"1\"))", "2:14: expected a term"},
      {"(declare-sort U 0)(declare-const n U)(assert (< n 1))", "2:49: expected a term of sort Real, but 'n' is U"},
      {"(declare-const n (Array Real Real))(assert (= n n))",
       "2:47: 'n' cannot be used: the sort '(Array Real Real)' is not supported"},
      {"(declare-const n (Array Real))", "2:18: the sort 'Array' takes 2 argument(s)"},
      {"(declare-fun f (Rael) Real)", "2:17: unknown sort 'Rael'"},
      {"(declare-fun n () Real [0, 1, 2])", "2:29: unexpected ','"},
      {"(declare-fun n () Real [0])", "2:24: expected the bounds [LOW, HIGH] of a Real"},
      {"(declare-fun n () Bool [0, 1])", "2:24: expected the bounds [LOW, HIGH] of a Real"},
      {"(declare-fun n () Real [0, 1)", "2:29: a ']' is missing"},
      {"(declare-fun n () Real Real)", "2:1: expected (declare-fun"},
      {"(assert [p])", "2:9: unexpected '['"},
      {"(declare-fun f (Int) Real)(assert (< (f x) 1))", "2:38: f: an integer is needed"},
      {"(declare-fun f (Real) Real)(assert (< (f x x) 1))", "2:39: 'f' takes 1 argument, not 2"},
      {"(assert (as x Bool))", "2:13: expected a term of sort Bool"},
      {"(assert ((_ pbeq 1 1) p q))", "2:10: 'pbeq' takes a bound, and a weight for each argument"},
      {"(assert (< y (root-obj (+ (^ x 2) 1) 1)))", "2:14: the polynomial has 0 real root(s)"},
      {"(assert (< y (root-obj (+ (^ x 2) y) 1)))", "2:14: a root needs a polynomial in x"},
      {"(assert (< y (root-obj (+ (^ x 65) 1) 1)))", "2:14: the polynomial of a root is limited"},
      {"(assert (< y (root-of-with-interval ((- 2) 0 1) (- 2) 2)))", "2:14: the interval must hold exactly one root"},
      {"(assert (< x 0x1.8q))", "2:14: '0x1.8q' is not a number"},
      {"(declare-const x Real)", "2:16: 'x' is already declared"},
      {"(declare-const let Real)", "2:16: 'let' is a reserved word"},
      {"(declare-sort S 0)(declare-sort S 0)", "2:33: the sort 'S' is already declared"},
      {"(assert (forall ((1 Real)) p))", "2:19: expected a name"},
      {"(assert (forall ((z Real)) z))", "2:28: expected a term of sort Bool"},
      {"(assert (< (mod x 2) 1))", "2:12: mod: an integer is needed"},
      {"(assert ((_ divisible 0) 4))", "2:23: expected a positive number"},
      {"(assert x)", "2:9: expected a term of sort Bool, but 'x' is Real"},
      {"(assert (< x p))", "2:14: expected a term of sort Real, but 'p' is Bool"},
      {"(assert (= p x))", "2:14: expected a term of sort Bool"},
      {"(assert (ite p q x))", "2:18: expected a term of sort Bool"},
      {"(define-const c Bool 1)", "2:22: expected a term of sort Bool"},
      {"(define-fun f ((a Real)) Real (f a))", "2:32: unknown name 'f'"},
      {"(define-fun f ((a Real)) Bool p)(assert (f q))", "2:44: expected a term of sort Real"},
      {"(assert (< (sin x y) 1))", "2:12: 'sin' takes 1 argument, not 2"},
      {"(assert (< x))", "2:9: '<' takes 2 or more arguments, not 1"},
      {"(assert (< (x 1) 1))", "2:12: 'x' takes 0 arguments, not 1"},
      {"(assert (< sin 1))", "2:12: 'sin' is a function"},
      {"(assert (< (log x y) 1))", "2:12: log: the base must be a rational constant"},
      {"(assert (< (log x 1) 1))", "2:12: log: the base must be positive and not 1"},
      {"(assert\r\n\t(< z 1))", "3:5: unknown name 'z'"},
      {"(assert\r(< |\xC3\xA9| 1))", "3:4: unknown name '\xC3\xA9'"},
      {"(set-info :a |\xC3\xA9|) x", "2:19: expected '(' to start a command"},
      {"(assert (let ((a p) (a q)) a))", "2:22: 'a' is bound twice"},
      {"(assert (let (a p) a))", "2:15: expected a binding"},
      {"(assert (! p :named))", "2:14: :named needs a name"},
      {"(assert ())", "2:9: expected a term"},
      {"(assert p q)", "2:1: expected (assert FORMULA)"},
      {"(asert p)", "2:2: unknown command 'asert'"},
      {"(assert p))", "2:11: this ')' closes nothing"},
      {"(assert (< x 1)\n(check-sat)", "2:1: the input ends inside this command"},
      {"(assert |p", "2:9: the input ends inside this quoted symbol"},
      {"(push)(pop 2)", "2:7: cannot pop 2 of 1"},
      {"(push 99999999999)", "2:1: the assertion stack is limited"},
      {"(set-option :precision 0)", "2:24: expected a positive number"},
      {"(assert (< x 1e999999999999))", "2:14: '1e999999999999' has an exponent beyond"},
      {"(assert (< (^ x 1000000000) 1))", "2:12: pow: the exponent is beyond"},
      {"(assert (distinct" + repeated_text(" x", 3000) + "))", "2:9: distinct: 3000 arguments expand to more than"},
  };
  for (const auto& [script, message] : cases) CHECK_THROWS_WITH(last(script), ContainsSubstring("<input>:" + message));
}

TEST_CASE_METHOD(Reading, "definitions that multiply each other's size are refused") {
  std::string script = "(define-fun f0 ((a Real)) Real (+ (sin a) 1e99999))";
  for (int i = 0; i < 60; ++i) {
    const std::string inner = "(f" + std::to_string(i) + ' ';
    script.append("(define-fun f").append(std::to_string(i + 1)).append(" ((a Real)) Real ");
    script.append(inner).append(inner).append("a)))");
  }
  CHECK_THROWS_WITH(last(script), ContainsSubstring("expands beyond the limit"));
}

TEST_CASE("a file gives the same formula however it was saved") {
  Context ctx;
  const Formula expected = ctx.real("\xC3\xA9 \xF0\x9D\x9B\x91") < 1;
  const std::u32string text =
      U"; \u00e9\r(declare-const\u00a0|\u00e9 \U0001d6d1|\tReal)\r\n(assert (< |\u00e9 \U0001d6d1| 1));";
  for (const std::u32string mark : {U"", U"\uFEFF"}) {
    for (const std::size_t width : {2U, 4U}) {
      for (const bool big_endian : {false, true}) {
        CHECK(same(smtlib::parse(ctx, in_code_units(mark + text, width, big_endian)).assertions.at(0), expected));
      }
    }
  }
  for (const char* script : {"\xEF\xBB\xBF(declare-const x\xC2\xA0Real)(assert (< x 1))",
                             "; caf\xE9\n(declare-const\xA0x Real)\f(set-info :a |\xE9\\ \"|)(assert (< |x| 1))\x1A"}) {
    CHECK(same(smtlib::parse(ctx, script).assertions.at(0), ctx.real("x") < 1));
  }
  CHECK(smtlib::parse(ctx, "").assertions.empty());
}

TEST_CASE_METHOD(Reading, "nesting and let chains are limited by memory alone") {
  constexpr std::size_t depth = 500'000;
  CHECK(term(repeated_text("(+ 1 ", depth) + '0' + std::string(depth, ')')).value() == depth);
  constexpr std::size_t chain = 100'000;
  CHECK(term("(let ((a 0))" + repeated_text("(let ((a (+ a 1)))", chain) + 'a' + std::string(chain + 1, ')')).value() ==
        chain);
}

TEST_CASE_METHOD(Reading, "a written script reads back to the same formulas") {
  Term shared = x;
  for (int i = 0; i < 200; ++i) shared = ite(shared < y, -shared / 3, shared * shared);
  smtlib::Script script;
  script.assertions = {shared < log(ctx.pi(), 2), iff(p, shared == pow(x, -1.5_q))};
  for (const char* name : {"", "a b", "\"", "a<b", "-4", "7", "?t1", "a\nb", ";", "\xE9"}) {
    script.assertions.push_back(ctx.real(name) <= 7);
  }
  script.assumptions = {!p, q};
  script.strict_domains = true;
  script.delta = Rational(1, 3);
  std::stringstream text;
  smtlib::write(text, script);
  CHECK(text.str().size() < 200 * 200);
  const smtlib::Script back = smtlib::parse(ctx, text);
  CHECK(same(ctx.all_of(back.assertions), ctx.all_of(script.assertions)));
  CHECK(same(ctx.all_of(back.assumptions), !p && q));
  CHECK(back.strict_domains);
  CHECK(back.delta == script.delta);
}

TEST_CASE_METHOD(Reading, "a written script renames a variable that would hide an operator") {
  std::stringstream text;
  smtlib::write(text, {ctx.real("<") < 1, ctx.boolean("false") || ctx.truth(true), ctx.truth(false)});
  const smtlib::Script back = smtlib::parse(ctx, text);
  CHECK(back.assertions.at(0).kind() == Kind::less);
  CHECK(back.assertions.at(1).child(0).kind() == Kind::boolean);
  CHECK(back.assertions.at(2).kind() == Kind::falsity);
}
