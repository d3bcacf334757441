#pragma once

#include <utility>

#include "catalog/catalog.hpp"

// The rows of the catalog, and what several of them share.
namespace hearsay {

// Every protocol, in the order of `hearsay list`. Its folder here defines NAME_row().
#define HEARSAY_PROTOCOLS(ROW) \
  ROW(congos)                  \
  ROW(gls)                     \
  ROW(membership)              \
  ROW(lifting)                 \
  ROW(overlay)                 \
  ROW(direct)                  \
  ROW(epidemic)                \
  ROW(strong)                  \
  ROW(broadcast)               \
  ROW(g_set)                   \
  ROW(g_counter)               \
  ROW(pn_counter)              \
  ROW(cluster)                 \
  ROW(custom)

#define HEARSAY_DECLARE_ROW(name) Protocol name##_row();
HEARSAY_PROTOCOLS(HEARSAY_DECLARE_ROW)
#undef HEARSAY_DECLARE_ROW

// For a protocol whose promises do not depend on its parameters.
inline auto always(std::vector<std::string> promises) {
  return [promises = std::move(promises)](const Params& /*params*/) { return promises; };
}

inline Parameter hubs_parameter() {
  return whole_parameter("hubs", 3, 0, max_processes,
                         "the hubs of the gossip service's first try; 0 for teams alone");
}

}  // namespace hearsay
