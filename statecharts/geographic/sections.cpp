// The physical layer of a section: its track circuit.

#include "statecharts/geographic/plant.hpp"

namespace tappet::statecharts::geographic {

void wire_sections(Plant& plant) {
  for (const railway::SectionId id : plant.layout.sections.ids()) {
    SectionParts parts;
    railway::Metres length;
    for (const railway::TrackId track : plant.layout.sections[id].tracks) {
      length += plant.layout.tracks[track].length;
      for (const railway::PlaceId end : plant.layout.tracks[track].ends) {
        const railway::PlaceKind kind = plant.layout.places[end].kind;
        parts.has_junction |= kind == railway::PlaceKind::point || kind == railway::PlaceKind::diamond;
      }
    }
    parts.running_time = length / plant.settings.line_speed;
    parts.circuit = wire_track_circuit(plant, id, parts.running_time + plant.settings.overlap_release);
    plant.sections.add(parts);
  }
}

}  // namespace tappet::statecharts::geographic
