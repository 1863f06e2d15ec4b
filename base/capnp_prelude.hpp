// Include this before any header of Cap'n Proto. Under C++20, version 0.9 leaves these two comparisons for the compiler
// to derive, which Clang (and so clang-tidy and the fuzzer) rightly will not do for a class that also declares `!=`.
#pragma once

#ifdef __clang__
#include <kj/string.h>

namespace kj {

inline bool operator==(const char* left, const StringPtr& right) { return StringPtr(left) == right; }
inline bool operator!=(const char* left, const StringPtr& right) { return StringPtr(left) != right; }

}  // namespace kj
#endif
