import { startBridge } from './bridge/bridge.ts';
import { watchForUpdates } from './offline/updates.ts';
import './shell/app.ts';
import { applyTheme } from './shell/theme.ts';

applyTheme();
watchForUpdates();
startBridge().catch(() => undefined); // The page waits for it too, and shows the reason.
