#!/usr/bin/env node
// Importing these would also load everything that they can offer, which takes longer than a short command.
const { readFileSync } = process.getBuiltinModule('node:fs');
const { createRequire } = process.getBuiltinModule('node:module');
const path = process.getBuiltinModule('node:path');
const { Script } = process.getBuiltinModule('node:vm');

const dirname = path.resolve(import.meta.dirname, '../dist/node');
const filename = path.join(dirname, 'cli.js');

// The build's bytecode saves compiling. Another version of Node ignores it, and compiles the source.
const cachedData = readFileSync(path.join(dirname, 'cli.bytecode'));
const command = new Script(readFileSync(filename, 'utf8'), { filename, cachedData }).runInThisContext();
command(createRequire(filename), { dirname });
