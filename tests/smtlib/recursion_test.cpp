// A recursive definition asserts its equation.
#include "test.hpp"

#include "running.hpp"

using namespace ksmt;
using fixtures::Running;

namespace {

constexpr const char* triangle = "(define-fun-rec t ((n Int)) Int (ite (<= n 0) 0 (+ n (t (- n 1)))))";

/// Then nothing is asserted of a definition that is not used.
bool ends(const std::string& definition) {
  Context ctx;
  return smtlib::parse(ctx, "(declare-const top Int)" + definition).assertions.empty();
}

}  // namespace

TEST_CASE("a recursion plainly ends if a parameter moves towards a guard") {
  for (const std::string body : {
           "(ite (<= n 0) m (f (- n 1) (* 2 m)))",
           "(ite (and (> m 0) (> n top)) (+ (f (- n 1) 0) (f (- n 2) 1)) 0)",
           "(ite (not (< n m)) 0 (f (+ n 3) m))",
           "(ite (or (= m 7) (< n 1)) 0 (f (div n 10) (f (- n 1) m)))",
           "(ite (>= 0 (* 2 m)) n (f (* n n) (- m 1)))",
           "(+ n m)",
       }) {
    CAPTURE(body);
    CHECK(ends("(define-fun-rec f ((n Int) (m Int)) Int " + body + ')'));
  }
  CHECK(ends(R"((define-funs-rec ((even ((n Int)) Bool) (odd ((n Int)) Bool))
    ((or (<= n 0) (odd (- n 1))) (and (> n 0) (even (- n 1))))))"));
}

TEST_CASE("a recursion that may go on for ever is asserted even if nothing uses it") {
  for (const std::string body : {
           "(ite (= n 0) 1 (f (- n 1) m))",
           "(ite (<= n 0) 1 (f (+ n 1) m))",
           "(ite (<= n m) 1 (f (- n 1) (- m 1)))",
           "(ite (< n 0) 1 (f (div n 2) m))",
           "(ite (<= n top) 1 (f (div n 2) m))",
           "(ite (<= n 0) 1 (f (- n m) m))",
           "(ite (<= n 0) (f 0 m) (f (- n 1) m))",
           "(ite (<= n (f (- n 1) m)) 0 1)",
           "(ite (forall ((k Int)) (< n k)) 0 (f (- n 1) m))",
           "(ite (and (<= n 0) (> m 0)) 1 (f (- n 1) m))",
       }) {
    CAPTURE(body);
    CHECK_FALSE(ends("(define-fun-rec f ((n Int) (m Int)) Int " + body + ')'));
  }
  CHECK_FALSE(ends("(define-fun-rec f ((n Int) (p Bool)) Int (ite (< n (ite p 0 1)) 0 (f n (not p))))"));
}

TEST_CASE_METHOD(Running, "an equation constrains the variables in it, for as long as its scope") {
  CHECK(responses(R"((declare-const k Real) (assert (< k 0)) (push) (define-fun-rec g ((x Real)) Real (- (g x) k))
    (check-sat) (pop) (check-sat) (define-fun-rec c () Real (+ (* 2 c) k)) (assert (= k (- 3))) (check-sat)
    (get-value (c)))") == "unsat\nsat\nsat\n((c 3))\n");
}

TEST_CASE_METHOD(Running, "a recursion that ends is unfolded where it is used, and else left alone") {
  CHECK(responses(std::string(triangle) + R"((check-sat) (push) (assert (distinct (t 4) 10)) (check-sat) (pop)
    (check-sat) (define-fun six () Int (t 3)) (check-sat-assuming ((< six 6))))") == "sat\nunsat\nsat\nunsat\n");
  CHECK_THAT(afresh(std::string(triangle) + "(check-sat)(get-value ((t 2)))"), ContainsSubstring("is recursive"));
}

TEST_CASE_METHOD(Running,
                 "a recursion that is left alone gives no wrong value, and must be defined if domains are strict") {
  CHECK(responses(std::string(triangle) +
                  "(define-const b Bool (! (= (t 2) 3) :named p))(check-sat)(get-assignment)") == "sat\n()\n");
  CHECK(afresh(R"((declare-const x Real) (define-fun-rec c () Real (log x)) (set-option :produce-unsat-cores true)
    (assert (< x 0)) (check-sat) (set-option :strict-domains true) (check-sat))") == "sat\nunsat\n");
}

TEST_CASE_METHOD(Running, "the equations stay with the solver, and out of cores") {
  CHECK(responses(R"((set-option :produce-unsat-cores true) (declare-const p Bool) (define-fun-rec q () Bool (xor q p))
    (assert (! p :named given)) (check-sat) (get-unsat-core))") == "unsat\n(given)\n");
  CHECK(solver.check() == Result::unsat);
}

TEST_CASE_METHOD(Running, "a recursive definition is checked like any other") {
  CHECK_THAT(afresh("(define-fun-rec f ((n Nat)) Int 0)"), ContainsSubstring("unknown sort 'Nat'"));
  CHECK_THAT(afresh("(define-fun-rec f ((n Int)) Int (g n))"), ContainsSubstring("unknown name 'g'"));
  CHECK_THAT(afresh("(define-fun-rec f ((n Int)) Int (f n n))"), ContainsSubstring("takes 1 argument"));
  CHECK_THAT(afresh("(define-fun-rec f ((s String)) Int (g s))"), ContainsSubstring("unknown name 'g'"));
  CHECK_THAT(afresh("(define-funs-rec ((f () Int)) ())"), ContainsSubstring("one term for each"));
  settings.interactive = true;
  CHECK(afresh("(define-fun-rec f () Int (g))(check-sat)").ends_with("\nunknown\n"));
}

TEST_CASE_METHOD(Running, "a recursion over what we lack is set aside") {
  const std::string loop = "(define-fun-rec f ((s String)) Int (+ 1 (f s)))";
  CHECK(responses(loop + "(check-sat)(assert false)(check-sat)") == "unknown\nunsat\n");
  CHECK(afresh("(define-fun-rec f ((s String)) Int (str.len s))(check-sat)") == "sat\n");
  CHECK_THROWS_AS(smtlib::parse(ctx, loop), smtlib::ScriptError);
}
