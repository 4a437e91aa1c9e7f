// One source serves two ways. A header declares, and the .ipp file beside it defines. With the headers alone, each
// includes its .ipp file. Under KSMT_COMPILED, which the compiled library's build targets set, none does.
#pragma once

#ifdef KSMT_COMPILED
#define KSMT_INLINE
#else
#define KSMT_INLINE inline
#endif
