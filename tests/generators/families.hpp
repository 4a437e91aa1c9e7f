// The families of cases: each draws a session from a seed, and has its own way to know the right answers.
#pragma once

#include "gaps.hpp"
#include "ksmt/smtlib/write.hpp"
#include "peers.hpp"
#include "session.hpp"
#include "theories.hpp"

namespace generators {

enum class Family : std::uint8_t { planted, peers, variants, calls, boxed, gaps, finite, theories };
inline constexpr std::array<std::string_view, 8> family_names{"planted", "peers", "variants", "calls",
                                                              "boxed",   "gaps",  "finite",   "theories"};

inline bool asks_peers(Family family) { return family == Family::peers || family == Family::theories; }

class Case {
 public:
  Case(Family family, std::uint64_t seed, std::uint64_t work)
      : family_(family),
        work_(work),
        maker_(context_, family_names.size() * seed + static_cast<std::uint64_t>(family), repertoire_for(family, seed)),
        session_{&context_, seed} {
    session_.policies = policies_for(maker_.below(12));
    session_.plant = family == Family::gaps ? nullptr : &maker_.plant();
    session_.always_refereed = family == Family::peers || family == Family::gaps;
    session_.strict = family != Family::gaps && maker_.one_in(2);
    session_.delta = family != Family::peers && maker_.one_in(12);
    session_.audited = maker_.one_in(3);
    if (family >= Family::finite) {
      draw_theories();
    } else if (family == Family::calls) {
      std::vector<Formula> stock = maker_.box();
      for (int i = 0; i < 7; ++i) stock.push_back(maker_.formula(false, i % 2 == 1));
      draw_calls(stock, true);
    } else if (family == Family::boxed) {
      draw_boxed();
    } else if (family == Family::gaps) {
      gap_problem_ = GapMaker(context_, maker_)();
      assert_and_check(gap_problem_.formulas);
    } else {
      draw_one_check();
    }
  }

  [[nodiscard]] const Session& session() const { return session_; }

  /// What the answer should be, or `unknown`.
  Result expected(const std::vector<Formula>& formulas, bool strict, Result given) {
    if (family_ == Family::gaps) {
      if (!same(context_.all_of(formulas), context_.all_of(gap_problem_.formulas))) return Result::unknown;
      return gap_problem_.satisfiable ? Result::sat : Result::unsat;
    }
    if (family_ == Family::finite) {
      const bool has_ranges = !formulas.empty() && same(formulas[0], theories_->ranges());  // shrinking may drop them
      return !has_ranges                                          ? Result::unknown
             : theories_->has_solution(context_.all_of(formulas)) ? Result::sat
                                                                  : Result::unsat;
    }
    if (family_ != Family::theories && maker_.plant().surely_satisfies(context_.all_of(formulas), strict))
      return Result::sat;
    if (family_ == Family::calls) return Player::solve(session_, formulas, strict, work_);
    if (family_ == Family::boxed) return Player::solve({&context_, session_.seed}, formulas, strict, work_);
    if (family_ == Family::variants) return solve_variant(formulas, strict);
    for (std::size_t i = 0; asks_peers(family_) && i < peers.size(); ++i) {
      const Result answer = ask(peers.at(i), {script(formulas, strict)})[0];
      if (answer != Result::unknown && answer != given) return answer;
    }
    return Result::unknown;
  }

  static std::string script(const std::vector<Formula>& formulas, bool strict) {
    std::ostringstream out;
    smtlib::write(out, smtlib::Script{{}, formulas, {}, strict, {}});
    return out.str();
  }

 private:
  static Repertoire repertoire_for(Family family, std::uint64_t seed) {
    if (family == Family::peers) return seed % 2 == 0 ? Repertoire::polynomials : Repertoire::standard;
    return seed % (family == Family::planted ? 8 : 2) == 0 ? Repertoire::polynomials : Repertoire::everything;
  }

  static PolicySet policies_for(std::size_t lot) {
    if (lot < 3) return lot == 0 ? PolicySet::rescanning : PolicySet::stepwise;
    return lot < 6 ? PolicySet::refuting : PolicySet::standard;
  }

  void draw_one_check() {
    std::vector<Formula> formulas = maker_.one_in(4) ? std::vector<Formula>() : maker_.box();
    for (std::size_t n = 1 + maker_.below(4); n > 0; --n) {
      formulas.push_back(maker_.formula(session_.strict, family_ != Family::planted && (n == 1 || maker_.one_in(3))));
    }
    assert_and_check(formulas);
  }

  /// Every variable is bounded or defined, and `method::Graph` goes first.
  void draw_boxed() {
    session_.policies = PolicySet::standard;
    session_.graph_leads = true;
    std::vector<Formula> given = maker_.box(true);
    for (const auto& [x, value] : maker_.plant().point) {
      if (!x.is_term()) given.push_back(x.as_formula() == value.as_formula());
    }
    session_.calls.push_back({Call::Type::add, {context_.all_of(given)}});
    std::vector<Formula> stock;
    for (int i = 0; i < 6; ++i) stock.push_back(maker_.formula(false, i % 2 == 1));
    draw_calls(stock, false);
  }

  void assert_and_check(const std::vector<Formula>& formulas) {
    for (const Formula f : formulas) session_.calls.push_back({Call::Type::add, {f}});
    session_.calls.push_back({Call::Type::check});
  }

  void draw_theories() {
    session_.plant = nullptr;
    session_.has_theories = session_.always_refereed = true;
    session_.audited = false;
    theories_.emplace(context_, maker_, family_ == Family::finite);
    session_.calls.push_back({Call::Type::add, {theories_->ranges()}});
    std::vector<Formula> stock;
    for (int i = 0; i < 5; ++i) stock.push_back(theories_->formula(i % 3));
    draw_calls(stock, false);
  }

  void draw_calls(const std::vector<Formula>& stock, bool resets) {
    using enum Call::Type;
    const auto any = [&] {
      const Formula f = stock[maker_.below(stock.size())];
      return maker_.one_in(8) ? !f : f;
    };
    const std::vector<Call::Type> types{add, add, add, add, push, push, push, pop, pop, pop, check, check, check};
    for (std::size_t n = 6 + maker_.below(16); n > 0; --n) {
      Call call{n == 1 ? check : types[maker_.below(types.size())]};
      if (n > 1 && maker_.one_in(16)) call.type = maker_.one_in(4) && resets ? reset : toggle_strict;
      if (call.type == add) call.formulas = {any()};
      for (std::size_t k = call.type == check ? maker_.below(5) : 0; k > 0; --k) call.formulas.push_back(any());
      if (call.type == check && maker_.one_in(4)) call.stop = static_cast<Call::Stop>(1 + maker_.below(4));
      call.after = maker_.below(4);
      session_.calls.push_back(call);
    }
  }

  /// Renames the variables, stretches and shifts them, rescales the comparisons, reorders, and changes the policies.
  Result solve_variant(std::vector<Formula> formulas, bool strict) {
    detail::Random random(session_.seed);
    const auto factor = [&] { return Rational(1 + random.below(5), 1 + random.below(5)); };
    Context other;
    detail::Images images;
    for (auto entry = maker_.plant().point.rbegin(); entry != maker_.plant().point.rend(); ++entry) {
      const Expression x = entry->first;
      const Rational stretch = factor() * (random.below(2) == 0 ? 1 : -1);
      const Rational shift = random.below(2);
      images.emplace(x, x.is_term() ? Expression(stretch * other.fresh_real() + shift) : !other.fresh_boolean());
    }
    for (std::size_t i = formulas.size(); i > 1; --i) std::swap(formulas[i - 1], formulas[random.below(i)]);
    for (Formula& f : formulas) {
      walk(f, [&](Expression e) {
        if (e.kind() < Kind::less) return;
        const Term left = detail::transform(other, e.child(0), images).as_term();
        const Term gap = factor() * (left - detail::transform(other, e.child(1), images).as_term());
        images.emplace(e, e.kind() == Kind::less ? gap < 0 : e.kind() == Kind::equal ? gap == 0 : gap <= 0);
      });
      f = detail::transform(other, f, images).as_formula();
    }
    return Player::solve({&other, session_.seed + 1, policies_for(random.below(8))}, formulas, strict, work_);
  }

  Family family_;
  std::uint64_t work_;
  Context context_;
  Maker maker_;
  Session session_;
  GapProblem gap_problem_{};
  std::optional<TheoryMaker> theories_;
};

}  // namespace generators
