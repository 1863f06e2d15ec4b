#pragma once

#include <string>
#include <vector>

#include "railway/import/ids.hpp"
#include "railway/import/plan.hpp"
#include "railway/layout_builder.hpp"

namespace tappet::railway::foreign {

/// What a place means for sections.
struct Border {
  bool divides = false;             ///< Two sections meet here, or the track ends.
  bool in_file = false;             ///< By the file's own detectors, not by a boundary that was added.
  std::string label;                ///< For the names of the sections beside it.
  std::vector<FeatureId> features;  ///< By which a stated section may refer to it.
};

/// Puts every track in a section. A section has the id that the file gives it, where `use_stated` and the stated
/// limits fit. Otherwise it is named for its point ("P1.T") or for what lies at its two ends ("D1_D2").
/// Returns the sections that make up each stated one.
Indexed<StatedSectionId, std::vector<SectionId>> add_sections(Plan& plan, const Indexed<PlaceId, Border>& borders,
                                                              bool use_stated, Ids& ids, LayoutBuilder& builder);

}  // namespace tappet::railway::foreign
