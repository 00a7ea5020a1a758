#include "study/models/packet_file.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>
#include <utility>

#include "models/packet_network/traffic_classes.hpp"
#include "study/models/readers.hpp"
#include "study/models/traffic.hpp"

namespace sojourn {
namespace {

using namespace packet_network;

/// The positions of things, by names that lie in the document.
using Positions = std::map<std::string_view, std::size_t>;

std::size_t position_of(const Field& name, std::string_view noun, const Positions& positions) {
  const auto found = positions.find(name.text());
  if (found == positions.end()) name.fail(unknown_word(noun, name.text(), keys_of(positions)));
  return found->second;
}

bool has_ends(const Field& table) { return table.find("from") || table.find("to"); }

Length read_length(const Field& table) {
  if (!is_of_kind(table, "table")) return read_duration(table, {"table"});
  table.allow_keys({"kind", "sizes", "shares"});
  return SizeTable{read_numbers(table["sizes"]), read_numbers(table["shares"])};
}

/// A class gives the arrivals and the length that the flow does not give itself.
Flow read_traffic(const Field& table, std::size_t f, double load_scale) {
  const std::optional<Field> name = table.find("class");
  const std::optional<Field> rate = table.find("rate");
  const TrafficClass* ready = nullptr;
  if (name) ready = &traffic_classes()[name->keyword("class", names_of(traffic_classes()))];

  Flow flow{.name = table["name"].text()};
  if (ready == nullptr || table.find("arrivals")) {
    if (rate) rate->fail("is for a 'class' without 'arrivals'; write it inside 'arrivals'");
    flow.arrivals = read_arrivals(table["arrivals"], load_scale);
  } else {
    check_positive_rate(load_scale, {"load_scale"});
    flow.arrivals = traffic::sped_up(
        rate ? ready->at_rate(rate->number(), path_to("flow", f, "rate")) : ready->arrivals,
        load_scale);
  }
  flow.length =
      ready == nullptr || table.find("length") ? read_length(table["length"]) : ready->length;
  return flow;
}

class PacketFileReader {
 public:
  PacketFile read(const Field& file) {
    allow_model_keys(file, {"lengths", "queue", "switch", "flow"});
    if (const auto lengths = file.find("lengths")) {
      network_.keeps_lengths = lengths->keyword("choice", {"redrawn", "kept"}) == 1;
    }
    for (const Field& queue : file.parts("queue", {"bit_rate", "from", "to", "buffer"})) {
      read_queue(queue);
    }
    if (queues_.empty()) throw ParameterError({"queue"}, "there must be at least one queue");
    for (const Field& bus : file.parts("switch", {"bit_rate", "inputs", "switchover"})) {
      read_switch(bus);
    }
    const double load_scale = read_load_scale(file);
    for (const Field& flow : file.parts("flow", {"arrivals", "length", "class", "rate", "route",
                                                 "from", "to", "delay_target", "loss_target"})) {
      read_flow(flow, load_scale);
    }
    check_topology(network_, topology_);
    check_parameters(network_);
    return {std::move(network_), std::move(topology_)};
  }

 private:
  std::size_t add_node(const Field& name) {
    if (name.text().empty()) name.fail("must not be empty");
    const auto [node, is_new] = nodes_.emplace(name.text(), nodes_.size());
    if (is_new) topology_.nodes.push_back(name.text());
    return node->second;
  }

  void read_queue(const Field& table) {
    const std::string& name = table["name"].text();
    queues_[name] = network_.stations.size();
    network_.stations.push_back({name, table["bit_rate"].number()});
    Link link{.buffer = table.number_if_given("buffer")};
    if (has_ends(table)) link.ends = Ends{add_node(table["from"]), add_node(table["to"])};
    topology_.links.push_back(link);
  }

  std::vector<std::size_t> links_into(const Field& bus) const {
    const auto node = nodes_.find(bus["name"].text());
    std::vector<std::size_t> links;
    for (std::size_t j = 0; j < topology_.links.size() && node != nodes_.end(); ++j) {
      const std::optional<Ends>& ends = topology_.links[j].ends;
      if (ends && ends->to == node->second) links.push_back(j);
    }
    if (links.empty()) {
      bus.fail("the key 'inputs' is missing, and no queue has the switch's name as its 'to'");
    }
    return links;
  }

  std::vector<std::size_t> read_inputs(const Field& list) const {
    std::vector<std::size_t> inputs;
    for (const Field& input : list.items()) {
      const std::size_t queue = position_of(input, "queue", queues_);
      if (std::ranges::find(inputs, queue) != inputs.end()) {
        input.fail(fmt::format("'{}' is listed twice", input.text()));
      }
      inputs.push_back(queue);
    }
    return inputs;
  }

  void read_switch(const Field& table) {
    const Field name = table["name"];
    if (queues_.contains(name.text())) {
      name.fail(fmt::format("a queue is named '{}' too", name.text()));
    }
    switches_[name.text()] = network_.switches.size();
    const std::optional<Field> inputs = table.find("inputs");
    network_.add_switch(name.text(), table["bit_rate"].number(),
                        inputs ? read_inputs(*inputs) : links_into(table),
                        read_duration(table["switchover"]));
    for (const std::size_t j : network_.switches.back().buffers) {
      const std::string& buffer = network_.stations[j].name;
      if (buffers_.insert(buffer).second && !queues_.contains(buffer)) continue;
      name.fail(fmt::format("its buffer '{}' has the name of another queue or buffer", buffer));
    }
  }

  std::size_t station_at(const Field& hop, const Route& before) const {
    if (const auto queue = queues_.find(hop.text()); queue != queues_.end()) return queue->second;
    if (!switches_.contains(hop.text())) {
      Positions all = queues_;
      all.insert(switches_.begin(), switches_.end());
      hop.fail(unknown_word("queue or switch", hop.text(), keys_of(all)));
    }
    const Switch& bus = network_.switches[switches_.at(hop.text())];
    for (std::size_t k = 0; k < bus.inputs.size() && !before.empty(); ++k) {
      if (bus.inputs[k] == before.back()) return bus.buffers[k];
    }
    hop.fail(fmt::format("switch '{}' must follow one of its inputs, but {}", bus.name,
                         before.empty()
                             ? "comes first"
                             : fmt::format("follows '{}'", network_.stations[before.back()].name)));
  }

  void read_flow(const Field& table, double load_scale) {
    Flow flow = read_traffic(table, network_.flows.size(), load_scale);
    Demand demand{.delay_target = table.number_if_given("delay_target"),
                  .loss_target = table.number_if_given("loss_target")};
    if (has_ends(table)) {
      if (nodes_.empty()) table.fail("'from' and 'to' need queues that have their own");
      demand.ends = Ends{position_of(table["from"], "node", nodes_),
                         position_of(table["to"], "node", nodes_)};
    }
    if (const auto route = table.find("route")) {
      for (const Field& hop : route->items()) flow.route.push_back(station_at(hop, flow.route));
      if (flow.route.empty()) route->fail("must name at least one queue");
    } else if (!demand.ends) {
      table.fail("the key 'route' is missing; or give 'from' and 'to' to have it found");
    }
    network_.flows.push_back(std::move(flow));
    topology_.demands.push_back(demand);
  }

  Network network_;
  Topology topology_;
  Positions queues_;
  Positions switches_;
  Positions nodes_;
  std::set<std::string> buffers_;
};

}  // namespace

PacketFile read_packet_file(const Field& file) { return PacketFileReader().read(file); }

}  // namespace sojourn
