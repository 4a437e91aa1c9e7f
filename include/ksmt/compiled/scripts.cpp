// A part of the compiled library. The SMT-LIB reader, interpreter and writer.
#include "ksmt/smtlib/parse.ipp"
#include "ksmt/smtlib/run.ipp"
#include "ksmt/smtlib/write.ipp"
