// The physical layer of a section: its track circuit.

#include "statecharts/geographic/plant.hpp"

namespace tappet::statecharts::geographic {

void wire_sections(Plant& plant) {
  runtime::Wiring& wiring = plant.wiring;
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
    const Duration time_to_stand = parts.running_time + plant.settings.overlap_release;

    const ObjectId object = plant.object_of(id);
    const std::string words = plant.words(id);
    const Condition clear = plant.sense(id, Line::clear);
    const Condition occupied = plant.sense(id, Line::occupied);
    parts.circuit = wiring.declare<TrackCircuitChart>(object, "track circuit", words);
    wiring.connect<TrackCircuitChart>(
        parts.circuit,
        {.clear = clear,
         .occupied = occupied,
         .delay_over = wiring.timer(object, "release delay", words + " has been clear for the release delay",
                                    clear && !occupied, plant.rounds(plant.settings.release_delay)),
         .stand_over = wiring.timer(object, "standing time", words + " has been occupied for the overlap release time",
                                    occupied, plant.rounds(time_to_stand))});

    DeviceIndications& shown = plant.logic.devices.at(id);
    shown.clear = parts.circuit.clear.term();
    shown.occupied = parts.circuit.occupied.term();
    plant.sections.add(parts);
  }
}

}  // namespace tappet::statecharts::geographic
