// Turns the solver's expressions into the checker's, and those into the text of a certificate.
#pragma once

#include "ksmt/checker/session.hpp"
#include "ksmt/function/meaning.hpp"
#include "ksmt/term/print.hpp"

namespace ksmt::detail::proof {

inline checker::Number exported(const Rational& q) { return checker::Number(GmpView(q).get()); }

inline Rational imported(const checker::Number& q) {
  return GmpView::build([&](mpq_ptr out) { mpq_set(out, q.get_mpq_t()); });
}

inline Interval imported(const checker::Interval& x) {
  const auto end = [](const checker::End& e) { return e.finite ? Bound::at(imported(e.value), e.open) : Bound(); };
  return {end(x.lower), end(x.upper)};
}

struct FunctionSpelling {
  Builtin builtin;
  checker::Op op;
};

inline constexpr auto function_spellings =
    std::to_array<FunctionSpelling>({{Builtin::pi, checker::Op::pi},       {Builtin::divide, checker::Op::divide},
                                     {Builtin::pow, checker::Op::power},   {Builtin::exp, checker::Op::exp},
                                     {Builtin::log, checker::Op::log},     {Builtin::log_base, checker::Op::log_base},
                                     {Builtin::sin, checker::Op::sin},     {Builtin::cos, checker::Op::cos},
                                     {Builtin::tan, checker::Op::tan},     {Builtin::asin, checker::Op::asin},
                                     {Builtin::acos, checker::Op::acos},   {Builtin::atan, checker::Op::atan},
                                     {Builtin::atan2, checker::Op::atan2}, {Builtin::sinh, checker::Op::sinh},
                                     {Builtin::cosh, checker::Op::cosh},   {Builtin::tanh, checker::Op::tanh},
                                     {Builtin::asinh, checker::Op::asinh}, {Builtin::acosh, checker::Op::acosh},
                                     {Builtin::atanh, checker::Op::atanh}, {Builtin::floor, checker::Op::floor}});

/// Gives the very node that the checker makes of the same text. The expressions are free of abs, min and max.
class Converter {
 public:
  /// `names` are the script's. Users' functions that are not `given` get their own enclosures.
  Converter(const TermMap<std::string>& names, checker::GivenFunctions given)
      : names_(names), given_(std::move(given)) {
    store_.meter.earned += checker::many / 2;
  }

  checker::Store& store() { return store_; }
  [[nodiscard]] const checker::GivenFunctions& given() const { return given_; }

  static bool is_fresh(checker::Term variable) { return variable->number != 0; }

  [[nodiscard]] const std::string& name_of(checker::Sort sort) const { return sort_names_.at(sort); }

  /// From now on the variable stands for the node.
  void bind(Term variable, checker::Term node) { known_[variable] = node; }

  checker::Term operator()(Expression root) {
    post_order(
        root, [&](Expression e) { return known_.contains(e); },
        [&](Expression e) {
          checker::Terms x;
          for (const Expression child : e.children()) x.push_back(known_.at(child));
          store_.meter.left = checker::Session::work_of_a_step;
          known_.emplace(e, node(e, x));
        });
    return known_.at(root);
  }

 private:
  checker::Term node(Expression e, const checker::Terms& x) {
    switch (e.kind()) {
      case Kind::constant: return store_.number(exported(e.value()));
      case Kind::real:
      case Kind::boolean: return variable(e);
      case Kind::sum: return store_.sum(x);
      case Kind::product: return store_.product(x);
      case Kind::power: return store_.apply(checker::Op::power, x);
      case Kind::application: return application(e, x);
      case Kind::ite:
      case Kind::branch: return store_.ite(x[0], x[1], x[2]);
      case Kind::truth:
      case Kind::falsity: return store_.truth(e.kind() == Kind::truth);
      case Kind::negation: return store_.negation(x[0]);
      case Kind::conjunction: return store_.conjunction(x);
      case Kind::disjunction: return store_.disjunction(x);
      case Kind::forall: return store_.forall(checker::Terms(x.begin(), x.end() - 1), x.back());
      case Kind::less: return store_.less(x[0], x[1]);
      case Kind::less_equal: return store_.at_most(x[0], x[1]);
      default: return store_.equal(x[0], x[1]);
    }
  }

  checker::Sort sort_of(Expression e) {
    if (!Builder::is_element(e))
      return !e.is_term() ? checker::Sort::boolean : e.is_integer() ? checker::Sort::integer : checker::Sort::real;
    const Sort own = Builder::sort_of(e);
    return sort_names_.emplace(store_.sort(own.name()), sort_text(own)).first->first;
  }

  checker::Term variable(Expression e) {
    const checker::Sort sort = sort_of(e);
    if (const std::string* name = names_.find(e)) return store_.variable(*name, sort);
    return store_.variable("@v" + std::to_string(++fresh_), sort, checker::Session::fresh_copy);
  }

  checker::Term application(Expression e, const checker::Terms& x) {
    if (builtin_of(e) == Builtin::sqrt)
      return store_.apply(checker::Op::power, {x[0], store_.number(checker::Number(1, 2))});
    for (const auto& [builtin, op] : function_spellings) {
      if (builtin == builtin_of(e)) return store_.apply(op, x);
    }
    if (is_opaque(e))
      return store_.apply(is_uninterpreted(e) ? checker::Op::call : checker::Op::by_zero, x, e.symbol().name(),
                          sort_of(e));
    const auto enclosure = [f = Builder::shared_symbol(e)](arb_ptr result, arb_srcptr balls, long bits) {
      std::vector<Interval> box;
      for (std::size_t i = 0; i < f->arity(); ++i) {
        Ball ball;
        arb_set(ball.raw(), balls + i);
        box.push_back(ball.to_interval());
      }
      const auto precision = static_cast<int>(bits);
      const bool inside = f->is_total() || inside_domain(*f, box, precision) == true;
      arb_set(result, Ball(inside ? enclose(*f, box, precision) : Interval(), precision).raw());
    };
    given_.try_emplace(e.symbol().name(), checker::GivenFunction{e.size(), enclosure});
    return store_.apply(checker::Op::given, x, e.symbol().name());
  }

  const TermMap<std::string>& names_;
  checker::GivenFunctions given_;
  checker::Store store_;
  TermMap<checker::Term> known_;
  std::map<checker::Sort, std::string> sort_names_{
      {checker::Sort::real, "Real"}, {checker::Sort::integer, "Int"}, {checker::Sort::boolean, "Bool"}};
  std::size_t fresh_ = 0;
};

/// Writes the definition of each term once, before the first step that uses it.
class Speller {
 public:
  Speller(std::ostream& out, const Converter& converter) : out_(out), converter_(converter) {}

  /// For a term that a step has named.
  void adopt(checker::Term t, const std::string& name) { texts_.emplace(t, name); }

  const std::string& operator()(checker::Term root) {
    return checker::fold(root, texts_, [&](checker::Term t) {
      if (t->is_number()) return t->number.get_str();
      if (t->op == checker::Op::variable && Converter::is_fresh(t)) {
        const std::string name = t->number == checker::Store::bound_copy ? "@b" + std::to_string(++count_) : t->name;
        out_ << "(fresh " << name << ' ' << converter_.name_of(t->sort) << ")\n";
        return name;
      }
      const std::string text = t->op == checker::Op::variable ? symbol_text(t->name) : body(t);
      if (t->op != checker::Op::variable && text.size() < longest_unnamed) return text;
      const std::string name = '@' + std::to_string(++count_);
      out_ << (t->op == checker::Op::variable ? "(variable " : "(term ") << name << ' ' << text << ")\n";
      return name;
    });
  }

 private:
  static constexpr std::size_t longest_unnamed = 24;

  std::string body(checker::Term t) {
    std::string text = head(t);
    if (t->operands.empty() && t->op != checker::Op::given) return text;
    for (const checker::Term operand : t->operands) text.append(" ").append(texts_.at(operand));
    if (t->op == checker::Op::raise) text.append(" ").append(t->number.get_str());
    return '(' + text + ')';
  }

  [[nodiscard]] std::string head(checker::Term t) const {
    using enum checker::Op;
    for (const auto& [builtin, op] : function_spellings) {
      if (op == t->op) return std::string(signatures.at(static_cast<std::size_t>(builtin)).name);
    }
    switch (t->op) {
      case sum: return "+";
      case product: return "*";
      case raise: return "^";
      case ite: return "ite";
      case truth: return "true";
      case negation: return "not";
      case conjunction: return "and";
      case less: return "<";
      case forall: return "(_ forall)";
      case call: return "(_ call " + symbol_text(t->name) + ' ' + converter_.name_of(t->sort) + ')';
      case equivalence:
      case equal: return "=";
      default: return symbol_text(t->name);
    }
  }

  std::ostream& out_;
  const Converter& converter_;
  std::unordered_map<checker::Term, std::string> texts_;
  std::size_t count_ = 0;
};

}  // namespace ksmt::detail::proof
