// Up to end_cold.inc, code spends its time in what it calls: arithmetic, FLINT and the allocator. Optimising it for
// size halves what it costs a user to compile. Only our own definitions may stand between the two, and no #include.
#if defined(__GNUC__) && !defined(__clang__) && defined(__OPTIMIZE__)
#pragma GCC push_options
#pragma GCC optimize("Os")
#endif
