// Shields the library from its host's floating-point environment, and the host from the library's flags.
#pragma once

#include <cfenv>

namespace ksmt::detail {

/// While it lives, nothing traps and results round to the nearest. Then the host's modes and flags come back.
class DefaultFloatingPoint {
 public:
  DefaultFloatingPoint() {
    if (!is_nested()) enter();
  }
  DefaultFloatingPoint(const DefaultFloatingPoint&) = delete;
  DefaultFloatingPoint& operator=(const DefaultFloatingPoint&) = delete;
  ~DefaultFloatingPoint() {
    if (entered_) std::fesetenv(&host_);
  }

 private:
  [[gnu::noinline]] void enter() {
    entered_ = std::fegetenv(&host_) == 0;
    if (!entered_) return;
    std::fesetenv(FE_DFL_ENV);
    mark_as_entered();
  }

#ifdef __x86_64__
  // Saving the environment is slow here, so inner scopes skip it. The outermost raises all flags: with the default
  // modes, that is a state which no arithmetic changes.
  static constexpr unsigned default_modes_and_all_flags = 0x1FBF;
  static bool is_nested() { return __builtin_ia32_stmxcsr() == default_modes_and_all_flags; }
  static void mark_as_entered() { __builtin_ia32_ldmxcsr(default_modes_and_all_flags); }
#else
  static bool is_nested() { return false; }
  static void mark_as_entered() {}
#endif

  std::fenv_t host_;
  bool entered_ = false;
};

}  // namespace ksmt::detail
