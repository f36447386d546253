// Preloaded into a measured process, to leave its peak memory in a file.
import { writeFileSync } from "node:fs";
import { peakMemory } from "./measure.mjs";

process.on("exit", () => writeFileSync(process.env.MEMORY_FILE, String(peakMemory())));
