import path from 'node:path';
import { buildApp } from './build-app.ts';
import { buildNode } from './build-node.ts';

const root = path.resolve(import.meta.dirname, '../..');
const only = process.argv[2];

await Promise.all([only !== 'app' && buildNode(root), only !== 'node' && buildApp(root)]);
