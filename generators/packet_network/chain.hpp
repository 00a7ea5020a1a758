// A subnetwork as a family of truncated Markov chains.
#pragma once

#include <optional>
#include <string>

#include "engine/analysis/truncation/truncated_model.hpp"
#include "generators/packet_network/subnetwork.hpp"

namespace sojourn::packet_network {

/// The legs whose flows' own waits a chain can measure, at the lines that were asked for and that
/// have several legs.
std::vector<std::size_t> measurable_legs(const Network& network, const Subnetwork& part);

/// The measures are the waits at the lines that were asked for, and then those of `legs`. The
/// network must outlive the family, but not its chains.
TruncatedModel chains_of(const Visits& visits, const Subnetwork& part,
                         const std::vector<std::size_t>& legs);

/// For export: the whole network, or the named queue, switch or buffer with all that is upstream.
/// Throws InputError if that is no Markov chain.
EventModel describe_network(const Network& network, const std::optional<std::string>& of,
                            const SolveOptions& options);

}  // namespace sojourn::packet_network
