// Finds a function of a shared library for the stubs that lazy_link.py writes.
#include <dlfcn.h>

#include <cstdio>
#include <cstdlib>

extern "C" void* ksmt_load_symbol(const char* library, const char* name) {
  void* const handle = dlopen(library, RTLD_LAZY);
  if (void* const symbol = handle == nullptr ? nullptr : dlsym(handle, name)) return symbol;
  std::fprintf(stderr, "ksmt: %s\n", dlerror());
  std::_Exit(1);
}
