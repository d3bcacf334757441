#pragma once

#include <chrono>
#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "catalog/parameters.hpp"
#include "harness/engine/scenario.hpp"
#include "harness/report/page/picture.hpp"
#include "harness/search/search_space.hpp"

namespace hearsay {

struct Graph;
class WallClockRunner;
namespace explore {
struct Bounds;
}

// A flag of `test` and `run` that stands for one of a protocol's parameters.
struct ParameterFlag {
  enum class Takes : std::uint8_t { one_value, a_list, seconds_as_ms, at_least_one };

  std::string name;
  std::string value;  // what the help calls it
  std::string help;
  std::string parameter;
  Takes takes = Takes::one_value;
};

// What a report's stats mean, in words.
struct Remarks {
  std::vector<std::string> notes;
  std::vector<std::string> warnings;  // for standard error
};

// What `hearsay explore` tries in place of all that a Director draws.
struct ExploreSpace {
  // The defaults: small, so that a short run gives each property something to judge.
  ProcessId n = 3;
  std::uint64_t periods = 3;
  Value::Object params;
  // Those that only steer the Director, and so would have no effect.
  std::vector<std::string> unused_parameters;
  // Adds the roles, faults and inputs to bounds that have their header and their rounds.
  std::function<void(explore::Bounds&)> shape;
};

// How a protocol whose nodes are always programs plays them on the virtual clock.
struct VirtualClockRunner {
  using Commands = std::map<std::string, std::string, std::less<>>;  // by flag, such as --exec

  std::vector<std::pair<std::string, std::string>> command_flags;  // beside --exec, with their help
  // Completes the header from which runs are drawn. These throw InputError.
  std::function<void(Header&, const Commands&)> fit_header;
  std::function<System(const Header&, const Commands&, std::chrono::duration<double> timeout)>
      system_of;
};

// One row of the catalog: all that joins a protocol's name to the engine.
struct Protocol {
  std::string name;
  std::string summary;
  std::vector<Parameter> parameters;
  bool takes_any_parameter = false;
  ProcessId most_processes = max_processes;
  Powers powers;
  std::vector<std::string> roles;  // that a header may give to processes
  bool takes_graph = false;
  // For a user's graph of more `nodes` than the header's n: which n of them take part, each once.
  // They keep every edge among them. If it is empty, such an n is refused.
  std::function<std::vector<ProcessId>(const Edges&, ProcessId nodes, const Header&, Choices&)>
      sample_graph;
  // Throws InputError if a user's graph will not do for n processes.
  std::function<void(const Graph&, std::uint64_t n)> check_graph;

  std::function<std::vector<std::string>(const Params&)> promises;
  std::vector<Property> own_properties;  // beyond the standard ones, or in place of a namesake

  // All of a System, but of its properties only the extra ones. Empty if there is no reference.
  std::function<System(const Header&, const Params&)> build;

  // Fits the default space of `hearsay test` to the protocol, and to what its header already says.
  std::function<void(SearchSpace&)> shape_tests;
  std::uint64_t test_work = 0;       // of `hearsay test` without --runs or --time
  Round run_deadline = 16;           // of `hearsay run` without --deadline
  std::optional<Director> director;  // for a protocol without rumors

  // Makes its paper's pictures of a run, for `hearsay report`.
  std::function<std::unique_ptr<page::Illustrator>(const Scenario&, const Params&)> illustrator;

  std::vector<ParameterFlag> flags;
  std::string faults_flag;  // if one of those, and no fault log, gives its faults
  std::function<Remarks(const Report&)> remarks;
  // For a protocol whose nodes are always programs that keep their own time.
  std::shared_ptr<const WallClockRunner> wall_clock;
  std::optional<ExploreSpace> explore_space;  // with a director
  std::optional<VirtualClockRunner> virtual_clock;
};

const std::vector<Protocol>& protocols();

// These throw InputError, with a suggestion where a name is unknown.
const Protocol& protocol_named(std::string_view name);
// The standard properties, then the protocol's own.
std::vector<Property> properties_of(const Protocol& protocol);
// Reads NAME=VALUE into a header's params.
void apply_setting(const Protocol& protocol, const std::string& setting, Header& header);

// The SystemFactory of the references.
System reference_system(const Header& header);
// The SystemFactory for traces that others wrote: it has no nodes, and allows unknown parameters.
System judging_system(const Header& header);

// Null if the protocol has none.
std::unique_ptr<page::Illustrator> illustrator_for(const Scenario& scenario);

// The space that `hearsay test` draws from under this header.
SearchSpace test_space(const Header& header);

}  // namespace hearsay
