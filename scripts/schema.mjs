// Writes the JSON Schema of the model file from the built schema. Run it as `npm run schema`.
import { writeFileSync } from "node:fs";
import { modelJsonSchema } from "../dist/src/model/schema.js";

const target = new URL("../schema/model.schema.json", import.meta.url);
writeFileSync(target, `${JSON.stringify(modelJsonSchema(), null, 2)}\n`);
