import { readSuite, sourceFromBlob } from "@lenser/formats";
import { compileRubric } from "@lenser/scoring";
import { expect, test } from "vitest";
import { collect } from "../support/lenser.ts";

// Texts that name a ferry are alike, and unlike all others.
const embed = async (texts: string[]) => texts.map((text) => (/ferry/i.test(text) ? [1, 0] : [0, 1]));
const schema = (fields: string) => `[eval.cases.output.schema]\n${fields}`;

test.each([
  ['output = "Calais"', " calais ", "Calais, France"],
  ['output.exact = "7"', "7", "17"],
  ['output.contains = "pier"', "At Pier 4", "At the dock"],
  ['output.contains = ["pier", "4"]', "Pier 4", "Pier 5"],
  ['output.contains_any = ["€", "fare"]', "The fare is 3", "It costs 3"],
  ['output.startswith = "Boarding"', "Boarding now", "Now boarding"],
  ['output.startswith = ["Ahoy", "Welcome"]', "Welcome aboard", "You are welcome"],
  ['output.endswith = "?"', "Ready?", "Ready? Go"],
  ['output.endswith = ["am", "pm"]', "At 4 pm", "At four"],
  ["output.match = '''^[A-Z]\\d{2}$'''", "B12", "b12"],
  ['output = { similar = "The ferry is late", threshold = 0.8 }', "A delayed ferry", "The bus is late"],
  [schema('knots = { type = "float" }\nfull = { type = "bool" }'), { knots: 12, full: false }, { knots: 12, full: 0 }],
  [schema('seats = { type = "int", min = 0, max = 90 }'), { seats: 90 }, { seats: 91 }],
  [schema('seats = { type = "int" }'), { seats: 7 }, { seats: 7.5 }],
  [schema('code = { type = "str", min_length = 2, max_length = 4 }'), { code: "AB" }, { code: "ABCDE" }],
  [schema('deck = { type = "str", enum = ["upper", "lower"], default = "upper" }'), {}, { deck: "car" }],
  [schema('note = { type = "str", required = false }\nid = { type = "int" }'), { id: 1 }, { note: "x" }],
  ['[eval.cases.output.schema.fare]\nnet = { type = "float" }', { fare: { net: 2.5 } }, { fare: { net: "2.5" } }],
  [schema('stops = { type = "list[str]", min_items = 1, max_items = 2 }'), { stops: ["a"] }, { stops: [] }],
  [schema('tides = { type = "list[float]" }'), { tides: [1, 2.5] }, { tides: [1, "high"] }],
  [schema('berths = { type = "set[int]" }'), { berths: [1, 2] }, { berths: [1, 1] }],
  [
    '[eval.cases.output.schema.crew]\ntype = "list"\n[eval.cases.output.schema.crew.items]\nname = { type = "str" }',
    { crew: [{ name: "mate" }] },
    { crew: [{ name: "mate" }, {}] },
  ],
  [schema('state = { type = "str", value = "sailing" }'), { state: "Sailing" }, { state: "moored" }],
  [schema('fault = { type = "str", value.contains = "fog" }'), { fault: "Thick fog" }, { fault: "Wind" }],
  [schema("at = { type = \"str\", value.match = '''^\\d\\d:\\d\\d$''' }"), { at: "09:30" }, { at: "9:30" }],
  [
    schema('say = { type = "str", value = { similar = "A ferry", threshold = 0.8 } }'),
    { say: "Ferry!" },
    { say: "Bus!" },
  ],
])("a TOML case with %s passes one output and fails another", async (expectation, right, wrong) => {
  const toml = `[eval]\ntype = "accuracy"\n[[eval.cases]]\nprompt = "When?"\ncontext = { pier = 4 }\n${expectation}`;
  const [row] = await collect((await readSuite(sourceFromBlob("suite.toml", new Blob([toml])))).rows());
  const score = await compileRubric(null, { embed });
  const verdicts = await Promise.all([right, wrong].map((output) => score({ ...row.case, output })));
  expect(verdicts).toMatchObject([{ score: 1 }, { score: 0 }]);
});
