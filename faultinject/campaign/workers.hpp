#pragma once

#include <cstddef>
#include <functional>

namespace tappet::faultinject {

/// The processors that this process may run on, which under a batch system is fewer than the machine has.
[[nodiscard]] std::size_t usable_processors();

/// Calls `work` once for each number below `count`. After an exception no more work is begun, and it is thrown again.
void for_each_in_parallel(std::size_t count, std::size_t threads, const std::function<void(std::size_t)>& work);

}  // namespace tappet::faultinject
