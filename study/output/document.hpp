// The layout of a study's results as a document, which JSON prints and `sojourn report` reads.
#pragma once

#include "study/core/study_results.hpp"
#include "study/output/field_sink.hpp"

namespace sojourn {

/// Shows the sink every field of the document, in the order in which they are printed.
void document_fields(FieldSink& field, const Study& study, const Details& details);

void fields(FieldSink& field, const SweepSummary& line);

/// Shows the fields that say which distribution this is, and whether it was found.
void fields(FieldSink& field, const Details::AtPoint& at);

}  // namespace sojourn
