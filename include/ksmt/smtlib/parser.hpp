// Turns an S-expression into a term or a formula, checking names, sorts and arities.
#pragma once

#include "ksmt/smtlib/algebraic.hpp"
#include "ksmt/smtlib/allowance.hpp"
#include "ksmt/smtlib/indexed.hpp"
#include "ksmt/smtlib/scope.hpp"
#include "ksmt/term/quantifiers.hpp"

namespace ksmt::detail::script {

/// dReal's `[LOW, HIGH]`.
inline Formula within_bounds(const Sexp& bounds, Expression x, Expression low, Expression high) {
  require_sort(bounds, x, Sort::real());
  require_sort(bounds[0], low, Sort::real());
  require_sort(bounds[1], high, Sort::real());
  return low.as_term() <= x.as_term() && x.as_term() <= high.as_term();
}

inline Formula is_bit(Expression x) { return 0 <= x.as_term() && x.as_term() <= 1; }

class Parser {
 public:
  /// Gives the term for an abstract value such as `@U!0`, or a null one.
  using Elements = std::function<Term(std::string_view name)>;

  Parser(Context& context, Scope& scope) : context_(context), scope_(scope) {}

  /// After a refusal the caller unbinds what is left of the scope's local names.
  Spelt spelt(const Sexp& root, const Elements* elements = nullptr) {
    frames_.clear();
    drop_values(0);
    elements_ = elements;
    open_binders_ = scope_.locals() > 0 ? 1 : 0;
    allowance_.start(root);
    for (enter(&root); !frames_.empty();) advance(frames_.back());
    return {values_.back(), are_real_.back()};
  }

  Expression parse(const Sexp& root) { return spelt(root).value; }

  Formula formula(const Sexp& root) {
    const Expression e = parse(root);
    require_sort(root, e, Sort::boolean());
    return e.as_formula();
  }

 private:
  enum class Stage : std::uint8_t {
    arguments,
    bindings,
    body,
    annotated,
    attributes,
    qualified,
    root,
    binders,
    bounds,
    quantified
  };

  struct Frame {
    Stage stage;
    const Sexp* list;
    const Sexp* next;         // to be parsed
    std::size_t mark;         // where its values start; in a body, where its local names do
    const Scope::Name* head;  // null for an indexed function
  };

  void push(Spelt e) {
    values_.push_back(e.value);
    are_real_.push_back(e.is_real && e.value.is_term());
  }

  void drop_values(std::size_t kept) {
    values_.resize(kept);
    are_real_.resize(kept);
  }

  /// Gives the value of an atom, or starts on a list.
  void enter(const Sexp* s) {
    while (s->size == 1 && !s->first()->is("and") && !s->first()->is("or") && !is_indexed(*s->first()))
      ++s;  // spare parentheses
    if (!s->is_list()) return push(atom(*s));
    if (s->size == 0) refuse(*s, "expected a term, found '()'");
    const Sexp& head = *s->first();
    if (head.is("let")) {
      if (s->size != 3) refuse(*s, "expected (let ((NAME TERM) ...) TERM)");
      frames_.push_back({Stage::bindings, s, require_list(*head.next(), "bindings").first(), values_.size(), nullptr});
    } else if (head.is("forall") || head.is("exists")) {
      if (s->size != 3 || (*s)[1].size == 0)
        refuse(*s, "expected (" + std::string(head.text) + " ((NAME SORT) ...) FORMULA)");
      frames_.push_back({Stage::binders, s, (*s)[1].first(), values_.size(), nullptr});
    } else if (head.is("!")) {
      frames_.push_back({Stage::annotated, s, head.next(), 0, nullptr});
    } else if (head.is("as")) {
      expect_sort(*s);
      frames_.push_back({Stage::qualified, s, nullptr, 0, nullptr});
      push(atom((*s)[1]));
    } else if ((head.is("root-obj") || head.is("root-of-with-interval")) && !scope_[head.text].is_known()) {
      start_root(*s);
    } else if (is_indexed(head)) {
      require_known_indexed(head);
      frames_.push_back({Stage::arguments, s, head.next(), values_.size(), nullptr});
    } else {
      const bool qualified = head.size > 0 && head[0].is("as");
      if (qualified) {
        expect_sort(head);
        frames_.push_back({Stage::qualified, &head, nullptr, 0, nullptr});
      }
      frames_.push_back({Stage::arguments, s, head.next(), values_.size(), &function(qualified ? head[1] : head)});
    }
  }

  static bool is_indexed(const Sexp& s) { return s.size > 0 && s[0].is("_"); }

  Sort expect_sort(const Sexp& s) {
    if (s.size != 3) refuse(s, "expected (as NAME SORT)");
    return scope_.sorts().supported(s[2]);
  }

  /// The values of a root are its variable, and then its polynomial, or else its coefficients and its ends.
  void start_root(const Sexp& s) {
    const bool counted = s[0].is("root-obj");
    if (counted ? s.size != 3 : s.size != 4 || s[1].size == 0) {
      refuse(s, counted ? "expected (root-obj POLYNOMIAL INDEX)"
                        : "expected (root-of-with-interval (COEFFICIENT ...) LOW HIGH)");
    }
    frames_.push_back({Stage::root, &s, counted ? &s[1] : s[1].first(), values_.size(), nullptr});
    push({scope_.invent(Sort::real(), "root")});
    if (counted) scope_.bind("x", {values_.back()});
  }

  /// A root is a variable without a name, declared with the condition that fixes it.
  void finish_root(const Frame& frame) {
    const Sexp& s = *frame.list;
    const Term x = values_[frame.mark].as_term();
    const bool counted = s[0].is("root-obj");
    if (counted) scope_.unbind(scope_.locals() - 1);
    try {
      RootCounter::Dense numbers;
      for (std::size_t i = frame.mark + 1; i < values_.size(); ++i) {
        if (counted ? !values_[i].is_term() : !is_constant(values_[i]))
          refuse(s, "a root needs rational coefficients and ends");
        if (!counted) numbers.push_back(values_[i].value());
      }
      const RootCounter counter(counted ? RootCounter::expand(values_.back().as_term(), x)
                                        : RootCounter::Dense(numbers.begin(), numbers.end() - 2));
      const Interval range =
          counted ? counter.isolate(count_of(s[2])) : counter.confirm(numbers.end()[-2], numbers.back());
      scope_.declare_nameless(x).condition = counter.root_in(range, x);
    } catch (const Error& error) {
      refuse(s, error.what());
    }
    drop_values(frame.mark + 1);
  }

  /// The values of a quantifier are its variables, each with its two bounds if it has any, and then its body.
  void next_binder(Frame& frame) {
    const Sexp& binder = *frame.next;
    if (&binder != &(*frame.list)[2]) {
      if (binder.size != 2 && (binder.size != 3 || !binder[2].bracketed || binder[2].size != 2))
        refuse(binder, "expected (NAME SORT) or (NAME SORT [LOW, HIGH]), found " + shown(text_of(binder)));
      push({scope_.invent(scope_.sorts().of_variable(binder[1]), name_of(binder[0]))});
      frame.next = binder.next();
      if (binder.size == 3) frames_.push_back({Stage::bounds, &binder[2], binder[2].first(), 0, nullptr});
      return;
    }
    std::size_t i = frame.mark;
    for (const Sexp* b = (*frame.list)[1].first(); b != &binder; i += b->size == 3 ? 3 : 1, b = b->next())
      scope_.bind((*b)[0].text, {values_[i]});  // a name may be repeated, and then the last one counts
    require_depth(*frame.list, ++open_binders_);
    frame.stage = Stage::quantified;
    enter(&binder);
  }

  static void require_depth(const Sexp& at, std::size_t quantifiers) {
    if (quantifiers > limits::nested_quantifiers)
      refuse(at, "quantifiers nest at most " + std::to_string(limits::nested_quantifiers) + " deep");
  }

  Formula finish_quantifier(const Sexp& s, Arguments x) {
    --open_binders_;
    scope_.unbind(scope_.locals() - s[1].size);
    require_sort(s[2], x.back(), Sort::boolean());
    std::vector<Expression> variables;
    std::vector<Formula> ranges;
    for (const Sexp* b = s[1].first(); b != s[1].next(); x = x.subspan(b->size == 3 ? 3 : 1), b = b->next()) {
      variables.push_back(x[0]);
      if (b->size == 3) ranges.push_back(within_bounds((*b)[2], x[0], x[1], x[2]));
      if (scope_.sorts().is_binary((*b)[1])) ranges.push_back(is_bit(x[0]));
      const Declaration* const declared = scope_.declaration(scope_[(*b)[0].text]);
      if (s[0].is("forall") && declared != nullptr && declared->origin == Declaration::Origin::universal) {
        require_sort((*b)[0], x[0], declared->sort);
        ranges.push_back(detail::replace(declared->body, {{declared->parameters[0], x[0]}}).as_formula());
      }
    }
    const std::size_t before = context_.size();
    const Formula body = s[0].is("forall") ? x[0].as_formula() : !x[0].as_formula();
    const Formula all = forall(variables, implies(context_.all_of(ranges), body));
    allowance_.spend(s, all, before, 0);
    require_depth(s, Builder::quantifier_depth(all));
    return s[0].is("forall") ? all : !all;
  }

  /// Any call of `enter` comes last, since it moves the frame.
  void advance(Frame& frame) {
    const Sexp* const next = frame.next;
    switch (frame.stage) {
      case Stage::arguments:
        if (next == frame.list->next()) break;
        frame.next = next->next();
        return enter(next);
      case Stage::binders: return next_binder(frame);
      case Stage::bounds:
        if (next == frame.list->next()) return frames_.pop_back();
        frame.next = next->next();
        return enter(next);
      case Stage::quantified: break;
      case Stage::bindings:
        if (next == &(*frame.list)[2]) {
          bind(frame);
          return enter(next);
        }
        if (next->size != 2) refuse(*next, "expected a binding (NAME TERM), found " + shown(text_of(*next)));
        frame.next = next->next();
        return enter(&(*next)[1]);
      case Stage::body: scope_.unbind(frame.mark); return frames_.pop_back();
      case Stage::annotated: frame.stage = Stage::attributes; return enter(next);
      case Stage::attributes: annotate(*frame.list, next->next()); return frames_.pop_back();
      case Stage::qualified:
        require_sort((*frame.list)[1], values_.back(), expect_sort(*frame.list));
        if (expect_sort(*frame.list) == Sort::real()) are_real_.back() = true;
        return frames_.pop_back();
      case Stage::root:
        if (next == ((*frame.list)[0].is("root-obj") ? &(*frame.list)[2] : frame.list->next())) {
          finish_root(frame);
          return frames_.pop_back();
        }
        frame.next = next->next();
        return enter(next);
    }
    const Arguments x = Arguments(values_).subspan(frame.mark);
    const Expression result = frame.stage == Stage::quantified ? finish_quantifier(*frame.list, x)
                              : frame.head != nullptr          ? apply(*frame.list, *frame.head, x)
                                                               : call_indexed(*frame.list, x);
    const bool is_real = frame.head != nullptr && gives_real(*frame.head, frame.list->first()->text, frame.mark);
    drop_values(frame.mark);
    push({result, is_real});
    frames_.pop_back();
  }

  /// Of a function whose operands are the values from `first` on.
  [[nodiscard]] bool gives_real(const Scope::Name& name, std::string_view spelling, std::size_t first) const {
    if (const Declaration* declared = scope_.declaration(name)) return declared->sort == Sort::real();
    if (spelling == "to_int" || spelling == "div" || spelling == "mod") return false;
    return spelling == "to_real" || spelling == "floor" || spelling == "/" ||
           std::find(are_real_.begin() + static_cast<long>(first), are_real_.end(), true) != are_real_.end();
  }

  void bind(Frame& frame) {
    const std::size_t group = scope_.locals();
    const Sexp* binding = (*frame.list)[1].first();
    for (std::size_t i = frame.mark; i < values_.size(); ++i, binding = binding->next()) {
      scope_.bind(*binding->first(), {values_[i], are_real_[i]}, group);
    }
    drop_values(frame.mark);
    frame.stage = Stage::body;
    frame.mark = group;
  }

  void annotate(const Sexp& list, const Sexp* attribute) {
    while (attribute != list.next()) {
      const Sexp* const value = attribute->next();
      const bool has_value = value != list.next() && value->type != Sexp::Type::keyword;
      if (keyword_of(*attribute) == ":named") {
        if (!has_value) refuse(*attribute, ":named needs a name");
        if (open_binders_ > 0)
          refuse(*attribute, ":named cannot be used in a definition with parameters, or under a quantifier");
        scope_.declare(*value, Declaration::Origin::annotation, values_.back()).sort =
            are_real_.back() ? Sort::real() : Builder::sort_of(values_.back());
      }
      attribute = has_value ? value->next() : value;
    }
  }

  Spelt atom(const Sexp& s) {
    if (s.type == Sexp::Type::numeral) return numeral(s);
    if (s.type == Sexp::Type::string) lack(s, "expected a term, found a string: strings are not supported");
    if (!s.is_symbol()) refuse(s, "expected a term, found " + shown(text_of(s)));
    if (s.type == Sexp::Type::word && (s.text.starts_with("#x") || s.text.starts_with("#b"))) refuse_unknown(s);
    const Scope::Name& name = scope_[s.text];
    if (name.is_local()) return name.local;
    if (name.declared == 0 && s.type == Sexp::Type::word && starts_like_number(s.text)) return numeral(s);
    if (!name.is_known()) {
      const Term element = elements_ != nullptr ? (*elements_)(s.text) : Term();
      if (element.is_null()) refuse_unknown(s);
      return {element};
    }
    if (name.declared == 0 && (name.function != nullptr || name.builtin->fewest > 0)) {
      refuse(s, shown(s.text) + " is a function, and needs arguments");
    }
    return {apply(s, name, {}), gives_real(name, s.text, values_.size())};
  }

  Spelt numeral(const Sexp& s) {
    const std::size_t before = context_.size();
    const Term number = context_.constant(number_of(s));
    allowance_.spend(s, number, before, s.text.size());
    return {number, s.text.find('.') != std::string_view::npos};
  }

  const Scope::Name& function(const Sexp& head) {
    if (!head.is_symbol()) refuse(head, "expected the name of a function, found " + shown(text_of(head)));
    const Scope::Name& name = scope_[head.text];
    if (name.is_local()) refuse(head, shown(head.text) + " is a bound variable, and takes no arguments");
    if (!name.is_known() || (head.type == Sexp::Type::word && name.declared != 0 && is_reserved_word(head.text))) {
      refuse_unknown(head);
    }
    return name;
  }

  [[noreturn]] static void refuse_unknown(const Sexp& s) {
    const std::string name = shown(s.text);

    if (s.is("_")) lack(s, "indexed constants are not supported");
    if (s.text.starts_with("#x") || s.text.starts_with("#b")) lack(s, "bit-vectors are not supported: " + name);
    if (is_foreign(s.text)) lack(s, name + " belongs to a theory that is not supported");
    refuse(s, "unknown name " + name);
  }

  /// `at` is the whole application, or the name alone.
  Expression apply(const Sexp& at, const Scope::Name& name, Arguments x) {
    const std::size_t before = context_.size();
    Expression result;
    try {
      if (const Declaration* declared = scope_.declaration(name)) {
        result = expand(at, *declared, x);
      } else {
        result = name.function != nullptr ? call_user(at, *name.function, x) : call_builtin(at, *name.builtin, x);
      }
    } catch (const Error& error) {
      refuse(at, error.what());
    }
    if (name.declared == 0) allowance_.spend(at, result, before, 2 * x.size() + 2);
    return result;
  }

  Expression call_builtin(const Sexp& at, const Operator& op, Arguments x) {
    using enum Operator::Takes;
    require_count(at, op.fewest, op.most, x.size());
    const Sexp* argument = at.first();
    for (std::size_t i = 0; i < x.size(); ++i) {
      const bool alike = op.takes == one_sort || (op.takes == condition_and_one_sort && i > 0);
      const Sort first = alike               ? Builder::sort_of(x[op.takes == one_sort ? 0 : 1])
                         : op.takes == reals ? Sort::real()
                                             : Sort::boolean();
      require_sort(*(argument = argument->next()), x[i], first == Sort::integer() ? Sort::real() : first);
    }
    return op.build(builder_of(context_), x);
  }

  Expression call_indexed(const Sexp& at, Arguments x) {
    if (at[0][1].text == "divisible") return divisibility(at, x);
    for (std::size_t i = 0; i < x.size(); ++i) {
      if (x[i].is_term()) require_sort(at[i + 1], x[i], Sort::boolean());
    }
    return weighted_count(context_, at[0], x);
  }

  Expression call_user(const Sexp& at, const smtlib::Settings::Function& function, Arguments x) {
    std::vector<Term> terms;
    for (std::size_t i = 0; i < x.size(); ++i) {
      require_sort(at[i + 1], x[i], Sort::real());
      terms.push_back(x[i].as_term());
    }
    const Term result = function(terms);
    builder_of(context_).require_own(result);
    return result;
  }

  Expression call_uninterpreted(const Sexp& at, const std::shared_ptr<const Symbol>& f, Arguments x) {
    require_count(at, f->arity(), f->arity(), x.size());
    for (std::size_t i = 0; i < x.size(); ++i) require_sort(at[i + 1], x[i], f->parameters()[i]);
    return apply_uninterpreted(context_, f, x);
  }

  Expression expand(const Sexp& at, const Declaration& definition, Arguments x) {
    if (definition.was_refused()) refuse(at, "the declaration of " + shown(definition.name) + " was refused");
    if (definition.origin == Declaration::Origin::universal)
      refuse(at, shown(definition.name) + " is declared with forall, so a forall must bind it");
    if (definition.function) return call_uninterpreted(at, definition.function, x);
    if (definition.body.is_null()) lack(at, shown(definition.name) + " cannot be used: " + definition.lack);
    require_count(at, definition.parameters.size(), definition.parameters.size(), x.size());
    if (x.empty()) return definition.body;
    Images images;
    for (std::size_t i = 0; i < x.size(); ++i) {
      images.emplace(definition.parameters[i], fitted(at[i + 1], x[i], Builder::sort_of(definition.parameters[i])));
    }
    // What is older than the parameters cannot hold them.
    const auto is_fixed = [&](Expression e) { return e.id() < definition.parameters[0].id() || e.size() == 0; };
    const auto image = [&](Expression e) { return is_fixed(e) && !images.contains(e) ? e : images.at(e); };
    std::vector<Expression> children;
    post_order(
        definition.body, [&](Expression e) { return is_fixed(e) || images.contains(e); },
        [&](Expression e) {
          children.clear();
          for (const Expression child : e.children()) children.push_back(image(child));
          const std::size_t before = context_.size();
          const Expression made = images.emplace(e, rebuild(context_, e, children));
          allowance_.spend(at, made, before, 0);
          require_depth(at, Builder::quantifier_depth(made));
        });
    return image(definition.body);
  }

  static void require_count(const Sexp& at, std::size_t fewest, std::size_t most, std::size_t given) {
    if (given >= fewest && given <= most) return;
    std::string wanted = std::to_string(fewest);
    if (most != fewest) wanted.append(" or ").append(most == Operator::many ? "more" : std::to_string(most));
    refuse(at, shown(at.is_list() ? at[0].text : at.text) + " takes " + wanted +
                   (most == 1 ? " argument, not " : " arguments, not ") + std::to_string(given));
  }

  Context& context_;
  Scope& scope_;
  std::vector<Frame> frames_;
  std::vector<Expression> values_;
  std::vector<bool> are_real_;  // for each of those
  const Elements* elements_ = nullptr;
  std::size_t open_binders_ = 0;  // quantifiers, and the parameters of a definition
  Allowance allowance_;
};

}  // namespace ksmt::detail::script
