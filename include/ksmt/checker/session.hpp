// Checks the steps for one answer, one at a time. docs/certificates.md gives each rule, and why it is sound.
#pragma once

#include <sstream>

#include "ksmt/checker/closing.hpp"
#include "ksmt/checker/krawczyk.hpp"
#include "ksmt/checker/script.hpp"

namespace ksmt::detail::checker {

/// A step that fails throws `Failure`.
class Session {
 public:
  static constexpr std::size_t work_of_a_step = 60'000'000;
  static constexpr std::size_t most_goals = 100'000;
  static constexpr std::size_t most_precision = 16384;
  static constexpr std::size_t fresh_copy = ~std::size_t{0};  ///< tells a certificate's variables from the script's

  Session(Store& store, const GivenFunctions& given, Problem problem, bool claims_sat,
          const Scope<Meaning>* script_names)
      : s_(store),
        parser_(store, given, Parser::Dialect::certificate),
        facts_(store, given),
        rules_(facts_),
        problem_(std::move(problem)),
        claims_sat_(claims_sat),
        script_names_(script_names) {
    if (claims_sat) return;
    problem_.assertions.insert(problem_.assertions.end(), problem_.equations.begin(), problem_.equations.end());
    for (const Term f : problem_.assertions) facts_.mention(*assertions_.insert(f).first);
  }

  [[nodiscard]] bool has_ended() const { return has_ended_; }

  /// How many steps were taken on trust, by whom they name.
  [[nodiscard]] const std::map<std::string, std::size_t>& trusted() const { return trusted_; }

  void check(const Sexp& step, std::size_t work = work_of_a_step) {
    s_.meter.left = work;
    const std::string& rule = step[0].text;
    std::size_t size = rule == "end" ? 1 : rule == "slope" || rule == "series" ? 6 : step.size();
    if (is_among(rule, " assertion suppose precision logic enclose outside trust ")) size = 2;
    if (is_among(rule, " term variable fresh let axiom congruence specify roots ")) size = 3;
    require(step[0].is(rule.c_str()) && step.size() == size, "the step is malformed");
    if (rule == "term") return name(step[1], term(step[2]));
    if (rule == "variable") return name(step[1], declared(step[2]));
    if (rule == "fresh") return name(step[1], s_.variable(step[1].text, s_.sort(name_of(step[2])), fresh_copy));
    if (rule == "suppose" && (claims_sat_ || !goals_.empty())) return open({s_.negation(term(step[1]))});
    if (rule == "precision") {
      const std::size_t bits = count(step[1]);
      require(bits >= 64 && bits <= most_precision, "the precision is out of range");
      return facts_.set_bits(static_cast<long>(bits));
    }
    if (rule == "instance" || rule == "skolem") return instantiate(rule == "skolem", term(step[1]), terms(step, 2));
    if (goals_.empty()) return claims_sat_ ? check_witness(step) : check_clause(step);
    if (rule == "let") return let(term(step[1]), term(step[2]));
    if (rule == "slope") return name(step[1], slope(term(step[2]), term(step[3]), term(step[4]), term(step[5])));
    if (rule == "axiom") return axiom(step);
    if (rule == "congruence") return congruence(term(step[1]), term(step[2]));
    facts_.forget_ranges();
    require(closes(step) || facts_.is_absurd(), "the facts are not shown to contradict each other");
    conclude();
  }

  // The rest serves a writer, which tries steps out.
  [[nodiscard]] std::size_t depth() const { return goals_.size(); }
  [[nodiscard]] const std::vector<Terms>& clauses() const { return clauses_; }
  Facts& facts() { return facts_; }
  ClosingRules& rules() { return rules_; }
  Scope<Meaning>& names() { return parser_.globals; }

  /// Gives up the goals but for so many, and what a step that failed has left.
  void return_to(std::size_t goals) {
    while (facts_.depth() > goals) facts_.close();
    goals_.resize(goals);
  }

 private:
  Term term(const Sexp& s) { return parser_.parse(s); }
  Number number(const Sexp& s) { return s_.number(number_of(s, s_.meter))->number; }
  std::size_t count(const Sexp& s) { return count_of(s, s_.meter); }

  void name(const Sexp& word, Term t) {
    require(word.text.starts_with('@'), "a name lacks its @");
    parser_.declare(word, {t});
  }

  Term declared(const Sexp& name) {
    const Meaning* const x = script_names_->find(name_of(name));
    require(x != nullptr && x->body != nullptr && x->parameters.empty(), "the script has no such variable");
    return x->body;
  }

  Terms terms(const Sexp& list, std::size_t first) {
    Terms all;
    for (std::size_t i = first; i < list.list().size(); ++i) all.push_back(term(list[i]));
    return all;
  }

  /// Assumes that no literal of the goal holds.
  void open(Terms goal) {
    require(goals_.size() < most_goals, "the goals are nested too deeply");
    facts_.open();
    for (const Term literal : goals_.emplace_back(std::move(goal))) facts_.assume(s_.negation(literal));
  }

  void conclude() {
    Terms goal = std::move(goals_.back());
    return_to(depth() - 1);
    if (claims_sat_ || !goals_.empty()) return facts_.assume(goal[0]);
    add_clause(std::move(goal));
  }

  void add_clause(Terms literals) {
    holding_.add(80 + 16 * literals.size());
    clauses_.push_back(std::move(literals));
  }

  void trust(const std::string& author) { holding_.add(++trusted_[author] == 1 ? 100 + 4 * author.size() : 0); }

  /// The top level of a refutation.
  void check_clause(const Sexp& step) {
    if (step[0].is("lemma")) return open(terms(step, 1));
    if (step[0].is("assertion")) {
      const Term f = term(step[1]);
      require(assertions_.contains(f) || problem_.is_whole, "the script does not assert this in terms that are read");
      require(assertions_.contains(f), "the script does not assert this");
      return add_clause({f});
    }
    require(step[0].is("end"), "the rule is unknown, or needs a goal");
    require(!clauses_.empty() && clauses_.back().empty(), "the last clause is not empty");
    has_ended_ = true;
  }

  /// The top level of a solution. No value may depend on an unspecified one, and so no definition is circular.
  void check_witness(const Sexp& step) {
    if (step[0].is("let")) {
      const Term value = term(step[2]);
      require(is_determined({value}, false), "the value may be outside a domain");
      return let(term(step[1]), value);
    }
    if (step[0].is("solve")) return solve(step);
    if (step[0].is("specify")) return specify(term(step[1]), term(step[2]));
    if (step[0].is("trust")) {
      trust(step[1].text);
    } else {
      require(step[0].is("end"), "the rule is unknown, or needs a goal");
      require(problem_.is_whole, "the script has assertions that the checker cannot read");
      for (const Term f : problem_.assertions) require(facts_.truth(f) == true, "an assertion is not shown to hold");
      require(!problem_.strict_domains || is_defined(problem_.assertions), "a function may be outside its domain");
      if (!problem_.are_solvable) trust("recursion");
    }
    has_ended_ = true;
  }

  /// Whether each application under the roots is inside its domain, or is excused.
  bool all_inside(const Terms& roots, bool both_branches, const std::function<bool(Term)>& is_excused) {
    const Terms all = parts_of(facts_, roots, both_branches, [](Term t) { return t->is_total; });
    return all_of(all, [&](Term t) { return is_excused(t) || facts_.is_inside(t) == true; });
  }

  bool is_defined(const Terms& roots) {
    return all_inside(roots, true, [](Term t) { return t->op == Op::call; });
  }

  bool is_determined(const Terms& roots, bool by_entries_too) {
    return !any_of(roots, [](Term t) { return t->height > 0; }) &&
           all_inside(roots, true, [&](Term t) { return by_entries_too && entries_.contains(t); });
  }

  /// The terms count as mentioned first, so none of them holds the variable.
  void require_fresh(Term x, const Terms& others) {
    for (const Term t : others) facts_.mention(t);
    require(facts_.is_fresh(x), "the variable is not fresh");
    facts_.mention(x);
  }

  /// In a solution, the elements of a declared sort are all the reals.
  [[nodiscard]] bool fits(Term t, Sort sort) const {
    return t->sort == sort || (!t->is_formula() && (sort == Sort::real || (sort > Sort::boolean && claims_sat_)));
  }

  /// A universal formula implies its body at any point, and its body implies it at some point.
  void instantiate(bool at_some_point, Term all, const Terms& x) {
    require(all->op == Op::forall && x.size() + 1 == all->operands.size(), "a quantifier and a point were expected");
    require(!problem_.strict_domains || (is_defined({all->operands.back()}) && (all->height == 1 || is_defined(x))),
            "the body may be outside a domain");
    std::unordered_map<Term, Term> images;
    for (std::size_t i = 0; i < x.size(); ++i) {
      require(at_some_point ? x[i]->sort == all->at(i)->sort : fits(x[i], all->at(i)->sort),
              "a coordinate is of another sort");
      if (at_some_point) require_fresh(x[i], {all});
      images.emplace(all->at(i), x[i]);
    }
    const Term body = s_.substitute(all->operands.back(), std::move(images));
    const Term f = at_some_point ? s_.disjunction({all, s_.negation(body)}) : s_.disjunction({s_.negation(all), body});
    require(!claims_sat_ || !goals_.empty(), "the rule needs a goal");
    facts_.mention(f);
    goals_.empty() ? add_clause({f}) : facts_.assume(f);
  }

  void let(Term x, Term value) {
    require_fresh(x, {value});
    require(fits(value, x->sort), "the value is of another sort");
    if (x->is_formula()) {
      require(facts_.truth(value).has_value(), "the truth value is not known");
      return facts_.assume(*facts_.truth(value) ? x : s_.negation(x));
    }
    facts_.bound(x, Interval(facts_.range(value)));
    facts_.bound(s_.minus(x, value), point(0));
  }

  void solve(const Sexp& step) {
    std::vector<Unknown> unknowns;
    for (std::size_t i = 1; i < step.size(); ++i) {
      const Sexp& x = step[i].list(4, 4);
      const Unknown& u = unknowns.emplace_back(Unknown{term(x[0]), number(x[1]), number(x[2]), term(x[3])});
      require_fresh(u.variable, {});
      require(u.variable->sort == Sort::real && u.radius > 0 && !u.equation->is_formula(), "an unknown is unfit");
    }
    require(has_solution(facts_, unknowns), "Krawczyk's test fails");
    for (const Unknown& u : unknowns) facts_.bound(u.variable, between(u.centre - u.radius, u.centre + u.radius));
    for (const Unknown& u : unknowns) require(is_determined({u.equation}, false), "an equation may leave a domain");
    for (const Unknown& u : unknowns) facts_.bound(u.equation, point(0));
  }

  /// A power with an open exponent may share its values with roots and quotients.
  void specify(Term t, Term value) {
    require(is_partial(t->op) && facts_.is_inside(t) == false && (t->op != Op::power || t->at(1)->is_number()),
            "the application is not shown to be outside its domain");
    require(is_determined(t->operands, true) && is_determined({value}, false) && fits(value, t->sort),
            "the entry is not determined");
    const auto may_be_equal = [&](Term a, Term b) { return (facts_.range(a) - facts_.range(b)).contains(0); };
    for (const Term other : entries_) {
      s_.meter.spend(10);
      require(other->op != t->op || other->name != t->name || (facts_.range(other) - facts_.range(value)).is_zero() ||
                  !std::equal(t->operands.begin(), t->operands.end(), other->operands.begin(), other->operands.end(),
                              may_be_equal),
              "the point may have a value already");
    }
    entries_.insert(t);
    facts_.bound(t, Interval(facts_.range(value)));
    facts_.bound(s_.minus(t, value), point(0));
  }

  /// The mean value theorem: g(a) - g(b) - (a - b) g'(x) is zero for some x inside the hull of the ranges of a and b.
  Term slope(Term x, Term g, Term a, Term b) {
    require_fresh(x, {a, b});
    const Interval span = hull(facts_.range(a), facts_.range(b));
    require(x->sort == Sort::real && !span.is_point() && !g->is_formula(),
            "the variable is not real, or its ends do not differ");
    facts_.open();
    facts_.bound(x, span);
    const bool is_continuous = is_regular_in(facts_, g, {x}, false);
    facts_.close();
    facts_.bound(x, interior(span));
    require(is_continuous && is_regular_in(facts_, g, {x}, true), "the term is not shown to be smooth in between");
    const Term change = s_.minus(s_.substitute(g, {{x, a}}), s_.substitute(g, {{x, b}}));
    const Term zero = s_.minus(change, s_.product({s_.minus(a, b), derivative(s_, g, x)}));
    facts_.bound(zero, point(0));
    return zero;
  }

  void axiom(const Sexp& step) {
    static const std::map<std::string, const char*> axioms{
        // each is true of every number a
        {"floor", "(and (<= (floor a) a) (< (- a 1) (floor a)))"},
        {"asin", "(=> (<= -1 a 1) (and (<= (* -2 (asin a)) pi) (<= (* 2 (asin a)) pi)))"},
        {"atan", "(and (< (* -2 (atan a)) pi) (< (* 2 (atan a)) pi))"},
        {"acos", "(=> (<= -1 a 1) (and (<= 0 (acos a)) (<= (acos a) pi)))"}};
    require(axioms.contains(step[1].text), "the axiom is unknown");
    std::istringstream text(axioms.at(step[1].text));
    Meter apart;  // so that this text earns no work
    const GivenFunctions none;
    Parser parser(s_, none, Parser::Dialect::certificate);
    parser.locals.bind("a", {term(step[2])});
    facts_.assume(parser.parse(*Reader(text, apart).next()));
  }

  void congruence(Term a, Term b) {
    const auto is_equal = [&](Term x, Term y) { return facts_.are_equal(x, y); };
    require(is_function(a->op) && a->op == b->op && a->name == b->name && a->sort == b->sort &&
                std::equal(a->operands.begin(), a->operands.end(), b->operands.begin(), b->operands.end(), is_equal),
            "the applications are not shown to agree");
    facts_.assume(s_.equal(a, b));
  }

  bool closes(const Sexp& step) {
    const std::string& rule = step[0].text;
    if (rule == "logic") return rules_.logic(term(step[1]));
    if (rule == "enclose") return rules_.enclose(term(step[1]));
    if (rule == "roots") return rules_.roots(term(step[1]), term(step[2]));
    if (rule == "series")
      return rules_.series(term(step[1]), term(step[2]), term(step[3]), count(step[4]), count(step[5]));
    if (rule == "propagate") return rules_.propagate(numbered_clauses(step));
    if (rule == "outside") return is_outside(term(step[1]));
    if (rule == "taylor") {
      std::vector<std::pair<Number, Term>> parts;
      for (std::size_t i = 1; i < step.size(); ++i) parts.emplace_back(number(step[i].list(2, 2)[0]), term(step[i][1]));
      return rules_.taylor(parts);
    }
    if (rule == "combine" || rule == "linear") {
      Replacements replacements;
      for (const Sexp* pair : step[1].list().items)
        replacements.emplace_back(term(pair->list(2, 2)[0]), term((*pair)[1]));
      if (rule == "linear") return rules_.linear(replacements, terms(step, 2));
      std::vector<Terms> products;
      for (std::size_t i = 2; i < step.size(); ++i) products.push_back(terms(step[i], 0));
      return rules_.combine(replacements, products);
    }
    require(rule == "trust", "the rule is unknown, or stands inside a goal");
    trust(step[1].text);
    return true;
  }

  std::vector<const Terms*> numbered_clauses(const Sexp& step) {
    std::vector<const Terms*> found;
    for (std::size_t i = 1; i < step.size(); ++i) {
      const std::size_t k = count(step[i]);
      require(k < clauses_.size(), "there is no such clause");
      s_.meter.spend(found.emplace_back(&clauses_[k])->size());
    }
    return found;
  }

  /// Under strict domains no solution has an assertion apply a function outside its domain.
  bool is_outside(Term t) {
    if (claims_sat_ || !problem_.strict_domains || t->op == Op::call || facts_.is_inside(t) != false) return false;
    return !all_inside(problem_.assertions, false, [&](Term other) { return other != t; });
  }

  Store& s_;
  Holding holding_{s_.meter};
  Parser parser_;
  Facts facts_;
  ClosingRules rules_;
  Problem problem_;
  bool claims_sat_;
  const Scope<Meaning>* script_names_;  // null for a writer, which names the terms itself
  std::unordered_set<Term> assertions_;
  std::vector<Terms> goals_;  // the innermost last
  std::vector<Terms> clauses_;
  std::unordered_set<Term> entries_;  // the applications that `specify` gave values
  std::map<std::string, std::size_t> trusted_;
  bool has_ended_ = false;
};

}  // namespace ksmt::detail::checker
