// Writes docs/commands.md from the command table. A test checks that the page is current.
import { writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { catalogueOf } from './catalogue.mjs';
import { root } from './paths.mjs';

const require = createRequire(import.meta.url);
const { GROUPS } = require('../dist/src/protocol/commands');
const { RESULTS } = require('../dist/src/protocol/results');

const INTRO = `# Command reference

\`npm run docs\` writes this page from the command table.

Give a command to the \`caen-command\` node or to \`reader.command()\` by name, in any case. Parameters in brackets may be
left out, and \`=\` shows a default. An enumeration goes by name or by number. \`id\` is the EPC; where a command takes
\`mask\` too, give one of the two. A result with one value comes bare, one with several as an object, and none as \`null\`.

| Note | Meaning |
| --- | --- |
| guarded | It needs \`allowIrreversible\`. "Some values" are a permanent lock, or switching the carrier on |
| any tag | Its \`id\` is the new EPC, and it writes whichever tag answers |
| retried | It changes nothing, so it is sent again after a passing failure |
| obsolete | CAEN's manual marks it so. Older readers still use it |

\`SetLBTMode\`, \`SetRFChannel\`, \`SetPower\` and \`CustomCommand_EPC_C1G2\` are not guarded. Whether they are lawful or can be
undone depends on the country, the antenna or the chip.`;

const code = (text) => `\`${text}\``;
const table = (head, rows) =>
  [head, head.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`).join('\n');

function parameter({ name, optional, default: usual }) {
  return usual === undefined ? code(optional ? `[${name}]` : name) : code(`[${name}=${usual}]`);
}

function commandRow([name, row]) {
  const notes = [
    row.irreversible && (row.irreversible === true ? 'guarded' : 'guarded for some values'),
    row.writesAnyTag && 'any tag',
    row.repeatable && 'retried',
    row.obsolete && 'obsolete',
    row.oldNames && `also ${row.oldNames.map(code).join(', ')}`,
  ];
  const result = row.presence
    ? 'whether a tag answers'
    : row.reply
        .flatMap((field) => field.parameters.map((each) => each.name.replace(/^yes$/, 'true or false')))
        .join(', ');
  return [
    code(name),
    row.code.toString(16).toUpperCase(),
    row.parameters.map(parameter).join(' '),
    result,
    notes.filter(Boolean).join('; '),
  ];
}

function valueRows() {
  const commands = new Map();
  for (const [command, row] of Object.values(GROUPS).flatMap(Object.entries)) {
    for (const { name, input } of row.parameters) {
      const key = `${name}\n${input.needs}`;
      commands.set(key, [...(commands.get(key) ?? []), command]);
    }
  }
  const rows = [...commands]
    .map(([key, users]) => [...key.split('\n'), users])
    .sort(([a], [b]) => (a < b ? -1 : Number(a > b)));
  const isShared = (name) => rows.filter(([other]) => other === name).length > 1;
  return rows.map(([name, needs, users]) => [
    code(name),
    needs.replaceAll('<', '\\<'),
    isShared(name) && users.length <= 5 ? users.join(', ') : isShared(name) ? 'the others' : '',
  ]);
}

export function commandReference() {
  const titles = catalogueOf('en-US', 'caen-command').group;
  const groups = Object.entries(GROUPS).map(
    ([group, rows]) =>
      `## ${titles[group]}\n\n${table(['Command', 'Code', 'Parameters', 'Result', 'Notes'], Object.entries(rows).map(commandRow))}`,
  );
  const results = Object.entries(RESULTS).map(([number, [name, advice]]) => [number, code(name), advice]);
  return `${[
    INTRO,
    ...groups,
    `## Parameter values\n\n${table(['Parameter', 'Value', 'In'], valueRows())}`,
    `## Result codes\n\nA result that is not listed gives ${code('READER_ERROR')}.\n\n${table(['Result', 'Error code', 'What to try'], results)}`,
  ].join('\n\n')}\n`;
}

if (process.argv[1] === fileURLToPath(import.meta.url))
  writeFileSync(join(root, 'docs/commands.md'), commandReference());
