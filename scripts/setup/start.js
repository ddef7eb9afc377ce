import { orExit, prepareCheckout } from './checkout.js';

await orExit(prepareCheckout);

// npm has moved to the package's folder, but a FOLDER that the user typed is relative to theirs.
process.chdir(process.env.INIT_CWD ?? '.');
process.argv.splice(2, 0, 'up');
await import(new URL('../nano-share.js', import.meta.url).href);
