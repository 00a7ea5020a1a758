#include "study/checkpoint_subject.hpp"

#include "engine/checkpoint/checkpoint.hpp"
#include "engine/io/fields.hpp"

namespace sojourn {
namespace {

/// It passes over comments, layout, the order of keys and their letter case.
Fingerprint fingerprint_of(const Node& node, std::size_t place = 0) {
  Fingerprint children;
  for (std::size_t c = 0; c < node.children.size(); ++c) {
    children += fingerprint_of(node.children[c], node.kind == Node::Kind::list ? c : 0);
  }
  return Fingerprint::of_row(place, io::lower_case(node.key), node.number, node.text,
                             children.value);
}

}  // namespace

void identify_checkpoint(const Study& study, Checkpoint& checkpoint) {
  if (study.is_sweep() || study.sizing) {
    throw InputError(
        "--checkpoint is for one model, not for a sweep; choose a point with --set, and pass over "
        "a [sweep] table with --no-sweep");
  }
  checkpoint.identify(fingerprint_of(study.document));
}

}  // namespace sojourn
