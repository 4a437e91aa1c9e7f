// What each name of a script stands for: the innermost `let`, else a declaration, else a function of ours or the
// user's.
#pragma once

#include "ksmt/smtlib/operators.hpp"
#include "ksmt/smtlib/sorts.hpp"
#include "ksmt/term/recursion.hpp"

namespace ksmt::detail::script {

/// What a command has made of a name. A refused one leaves no body, but the name still hides a built-in.
struct Declaration {
  enum class Origin : std::uint8_t {
    variable,
    definition,
    annotation,
    lacking,    ///< declared with what we lack, so that only a use is refused
    function,   ///< an uninterpreted one
    recursion,  ///< an uninterpreted function or a variable, which has an equation
    universal,  ///< dReal's: `body` bounds its one parameter, and so does it wherever a `forall` binds the name
  };

  std::string_view name;
  Origin origin;
  Expression body;
  std::vector<Expression> parameters{};
  std::string lack{};        ///< why it cannot be used
  Formula condition{};       ///< asserted for as long as it is declared, unless null
  Sort sort = Sort::real();  ///< of its values
  std::shared_ptr<const Symbol> function{};
  Recursion recursion{};
  Formula equation{};  ///< of a recursion. Unless it is the condition too, it only holds from its first use on

  [[nodiscard]] bool was_refused() const { return body.is_null() && lack.empty() && !function; }
};

/// Terms do not tell `2` from `2.0`, or `n` from `(to_real n)`.
struct Spelt {
  Expression value;
  bool is_real = false;  ///< by the script's sorts
};

class Scope {
 public:
  struct Name {
    Spelt local;
    std::size_t local_position = 0;  // among the local bindings
    std::size_t declared = 0;        // 1 + the position among the declarations
    const smtlib::Settings::Function* function = nullptr;
    const Operator* builtin = nullptr;

    [[nodiscard]] bool is_local() const { return !local.value.is_null(); }
    [[nodiscard]] bool is_known() const { return declared != 0 || function != nullptr || builtin != nullptr; }
  };

  Scope(Context& context, const smtlib::Settings& settings) : context_(context), settings_(settings) {}

  Name& operator[](std::string_view name) { return entry(name).second; }

  [[nodiscard]] const std::vector<Declaration>& declarations() const { return declarations_; }
  [[nodiscard]] const Declaration* declaration(const Name& name) const {
    return name.declared == 0 ? nullptr : &declarations_[name.declared - 1];
  }

  Declaration& declare(const Sexp& symbol, Declaration::Origin origin, Expression body = {}) {
    if (const Declaration* earlier = declaration((*this)[name_of(symbol)]);
        earlier != nullptr && !earlier->was_refused()) {
      refuse(symbol, shown(symbol.text) + " is already declared");
    }
    return declare(symbol.text, origin, body);
  }

  /// Hides any earlier declaration.
  Declaration& declare(std::string_view symbol, Declaration::Origin origin, Expression body = {}) {
    auto& [text, name] = entry(symbol);
    declarations_.push_back({text, origin, body});
    hidden_declarations_.emplace_back(&name, std::exchange(name.declared, declarations_.size()));
    return declarations_.back();
  }

  Declaration& declaration_at(std::size_t position) { return declarations_[position]; }

  Declaration& declare_nameless(Expression body) {
    hidden_declarations_.emplace_back(&nameless_, 0);
    return declarations_.emplace_back(Declaration{{}, Declaration::Origin::definition, body});
  }

  Sorts& sorts() { return sorts_; }

  void forget_declarations(std::size_t kept) {
    for (; declarations_.size() > kept; declarations_.pop_back(), hidden_declarations_.pop_back()) {
      hidden_declarations_.back().first->declared = hidden_declarations_.back().second;
    }
  }

  [[nodiscard]] std::size_t locals() const { return hidden_locals_.size(); }

  /// The bindings from position `group` on are made together, so their names must differ.
  void bind(const Sexp& symbol, Spelt value, std::size_t group) {
    const Name& name = (*this)[name_of(symbol)];
    if (name.is_local() && name.local_position >= group) refuse(symbol, shown(symbol.text) + " is bound twice");
    bind(symbol.text, value);
  }

  void bind(std::string_view symbol, Spelt value) {
    Name& name = (*this)[symbol];
    hidden_locals_.push_back({&name, name.local, name.local_position});
    name.local = value;
    name.local_position = locals() - 1;
  }

  void unbind(std::size_t kept) {
    for (; locals() > kept; hidden_locals_.pop_back()) {
      const Hidden& hidden = hidden_locals_.back();
      hidden.name->local = hidden.value;
      hidden.name->local_position = hidden.position;
    }
  }

  /// The context's variable of that name, unless it has another sort.
  Expression variable(const Sort& sort, std::string_view name) {
    try {
      return builder_of(context_).variable(sort, name);
    } catch (const Error&) {
      return invent(sort, name);
    }
  }

  /// The same for an uninterpreted function.
  std::shared_ptr<const Symbol> function(const Symbol& wanted) {
    try {
      return builder_of(context_).function(wanted);
    } catch (const Error&) {
      return std::make_shared<const Symbol>(wanted);
    }
  }

  Expression invent(const Sort& sort, std::string_view prefix) { return builder_of(context_).fresh(sort, prefix); }

 private:
  struct Hidden {
    Name* name;
    Spelt value;
    std::size_t position;
  };
  struct Hash : std::hash<std::string_view> {
    using is_transparent = void;
  };

  std::pair<const std::string, Name>& entry(std::string_view text) {
    if (const auto known = names_.find(text); known != names_.end()) return *known;
    Name name;
    name.builtin = find_operator(text);
    if (const auto user = settings_.functions.find(text); user != settings_.functions.end())
      name.function = &user->second;
    return *names_.emplace(text, name).first;
  }

  Context& context_;
  const smtlib::Settings& settings_;
  std::unordered_map<std::string, Name, Hash, std::equal_to<>> names_;
  std::vector<Declaration> declarations_;
  std::vector<std::pair<Name*, std::size_t>> hidden_declarations_;
  std::vector<Hidden> hidden_locals_;
  Name nameless_;
  Sorts sorts_;
};

}  // namespace ksmt::detail::script
