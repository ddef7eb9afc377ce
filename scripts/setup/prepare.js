import { orExit, prepareCheckout } from './checkout.js';

await orExit(prepareCheckout);
