// What the page shows first: that which `polder view` was given, or else the last model or an example.
import type { Launch, ViewChoices } from "../src/cli/view-launch.js";
import { PolderError } from "../src/common/errors.js";
import { lastDraft } from "./draft.js";
import { openModel, openResult } from "./files.js";
import { EXAMPLES } from "./panels/gallery.js";
import { onComplaint } from "./panels/notices.js";
import { pickBias } from "./panels/sliders.js";
import type { Stage } from "./scene/stage.js";
import { state, update, watch } from "./state.js";
import { choose, pickFrequency, solveStudy } from "./study.js";
import { setTheme } from "./theme.js";

const FIRST_EXAMPLE = "stub-yig.yaml";

export function readLaunch(): Launch {
  const content = document.querySelector<HTMLMetaElement>("meta[name=launch]")?.content;
  return content ? JSON.parse(decodeURIComponent(content)) : { view: {} };
}

async function fetchFile(name: string): Promise<Uint8Array> {
  const response = await fetch(`open/${name}`).catch(() => null);
  if (!response?.ok) throw new PolderError("The file could not be loaded. Is polder view still running?");
  return new Uint8Array(await response.arrayBuffer());
}

function applyView({ frequency, bias, choice, cuts, camera, ...plain }: ViewChoices, stage: Stage): void {
  if (frequency !== undefined) pickFrequency(frequency);
  if (bias !== undefined) pickBias(bias);
  if (choice !== undefined && state.summary) {
    const { length } = state.summary.choices;
    if (choice > length) throw new PolderError(`There is no number ${choice} to show: ${length} were found.`);
    choose(choice - 1);
  }
  if (cuts) update({ cuts, sheet: null });
  if (camera) stage.look(camera);
  update(plain);
}

async function open({ subject, task, view }: Launch, stage: Stage): Promise<void> {
  const { theme, ...rest } = view;
  if (theme) setTheme(theme);
  if (!subject) {
    const { name = FIRST_EXAMPLE, original = EXAMPLES.get(name) ?? "" } = lastDraft() ?? {};
    openModel(name, original);
  } else {
    const loading = subject.files.map(async (name) => [name, await fetchFile(name)]);
    const files = Promise.all(loading).then(Object.fromEntries);
    if (subject.kind === "result") await openResult(files, subject.name);
    else openModel(subject.name, new TextDecoder().decode((await files)[subject.files[0]]));
  }
  if (task && state.draft) await solveStudy({ text: state.draft.text, task, accuracy: undefined });
  applyView(rest, stage);
}

/** The scene once its field has arrived. */
async function photograph(stage: Stage, ratio: number): Promise<Blob> {
  if (!state.summary?.choices.length)
    throw new PolderError("this result has no fields. Solve it again without --direct.");
  await new Promise<void>((resolve) => watch(["picture"], () => state.picture && resolve()));
  return stage.png(ratio);
}

export async function start(launch: Launch, stage: Stage): Promise<void> {
  const { picture } = launch;
  if (!picture) return open(launch, stage);
  // The command waits for the picture, or for the reason why there is none.
  const send = (path: string, body: Blob | string): Promise<unknown> => fetch(path, { method: "POST", body });
  Object.assign(stage.element.style, { flex: "none", width: `${picture.width}px`, height: `${picture.height}px` });
  onComplaint((message) => send("failure", message));
  await open(launch, stage);
  await send("picture", await photograph(stage, picture.ratio));
}
