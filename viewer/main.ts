import "./styles/theme.css";
import "./styles/controls.css";
import "./styles/layout.css";
import "./styles/editor.css";
import "./styles/plots.css";
import { font, h } from "./dom.js";
import { acceptDrops } from "./files.js";
import { readLaunch, start } from "./launch.js";
import { createEditor } from "./panels/editor.js";
import { createHeader } from "./panels/header.js";
import { complain, notices } from "./panels/notices.js";
import { createSliders } from "./panels/sliders.js";
import { createToolbar } from "./panels/toolbar.js";
import { modeCards, resonanceCard, voltageCard } from "./plots/field-cards.js";
import { dispersionCard, scatteringCard } from "./plots/network-cards.js";
import { createStage } from "./scene/stage.js";
import { followTheme } from "./theme.js";

followTheme();
// A canvas does not wait for its typeface. Without it the system's will do.
await document.fonts.load(font(12), "aβ").catch(() => {});

const launch = readLaunch();
const stage = createStage();
stage.element.append(notices);
if (launch.picture) document.body.append(stage.element);
else {
  const cards = [
    scatteringCard(),
    scatteringCard(true),
    dispersionCard(),
    ...modeCards(),
    resonanceCard(),
    voltageCard(),
  ];
  document.body.append(
    createHeader(stage),
    h(
      "main",
      {},
      createEditor(),
      h("section", { class: "centre", "aria-label": "Scene" }, createToolbar(stage), stage.element, createSliders()),
      h("aside", { class: "plots", "aria-label": "Plots" }, ...cards),
    ),
  );
  acceptDrops();
}
start(launch, stage).catch(complain);
