// The documents of the HTTP API (docs/api.md), for the type checker. This file is not served.

type Pair = [number, number];
type Kind =
  "section" | "point" | "signal" | "distant" | "line-end" | "buffer-stop" | "level-crossing" | "box" | "computer";
type Command = Record<string, string>;
type Rejected = Record<string, number>;

interface Leg { track: number; end: number }
interface Track { line: Pair[]; section: string | null; joints: [boolean, boolean] }
interface Route { id: string; name: string; entry: string; exit: string; sections: string[]; tracks: number[] }

interface Line { id: string; name: string; homes: [string, string]; blocks: string[]; tracks: Leg[] }
interface LineEnd { home: string; state: string; decision: string | null }
interface LineState { id: string; state: string; from: string | null; ends: LineEnd[] }

interface Device {
  id: string; name: string; kind: Kind;
  object?: string; node?: string; at?: Pair; angle?: number; automatic?: boolean; legs?: (Leg | null)[];
  barriers?: boolean; crosses?: Leg[];
}

interface Fleet { computers: { id: string; node: string }[]; destinations: [string, string] }
interface ComputerState { id: string; state: string; sections: string[]; authority: string[] }

interface Station {
  fleet: Fleet | null;
  name: string; model: string; round: number; hold: number; speed: number; emergency_release: number;
  powers: {
    commands: boolean; sandbox: boolean; recorded: number | null;
    faults: { kind: string; group: string; targets: string[] }[];
  };
  size: Pair; tracks: Track[]; devices: Device[]; routes: Route[]; lines: Line[];
  labels: { device: string; text: string; at: Pair; leader: Pair | null }[];
}

interface Indication {
  direction?: string; marker?: boolean; // The panel adds `marker`.
  id: string; state: string; aspect?: string; silent?: boolean; barred?: boolean; alarm?: boolean;
  locks?: { route: string; role: string }[];
}

interface Train { id: number; track: number; towards: number; along: number; speed: number; wrecked: boolean }

interface State {
  computers?: ComputerState[];
  index: number; round: number; time: number; starting: boolean; traffic: boolean;
  devices: Indication[]; routes: { id: string; state: string }[]; trains: Train[]; lines: LineState[];
  silent: string[]; barred: string[]; alarms: string[]; channels: [boolean, boolean] | null;
  forced: { id: string; reason: string }[]; faults: { kind: string; target: string }[];
}

interface Entry { number: number; index: number; time: number; topic: string; text: string; ticket?: number }

interface Machine {
  name: string; chart: string; active: string[];
  inputs: { name: string; holds: boolean; reasons: string[]; more_reasons: number }[];
}

interface ObjectView {
  id: string; node: string; silent: boolean; machines: Machine[];
  variables: { name: string; meaning: string; value: boolean }[];
}

interface Configuration { states: string[]; transitions: { to: string; guard: string }[] }
interface Chart { name: string; states: string[]; configurations: Configuration[] }

interface BusNode {
  name: string; controller: boolean; objects: string[]; slot_offset: number; payload_bytes: number;
  member: boolean; relayed: boolean[]; hears: boolean[]; deviation: number;
  missed_rounds: number; resynchronisations: number; views_lost: number; rejected: Rejected;
}

interface BusView {
  round: number; measured: boolean; nodes: BusNode[];
  channels: { name: string; up: boolean; rejected: Rejected }[];
}
