/** What to run at start-up, in terms that no one service manager owns. */
export interface ServiceSpec {
  /** Unique to the part and its home, so that instances have a service each. */
  name: string;
  description: string;
  command: string[];
  environment: Record<string, string>;
  /** The installing user. */
  account: { name: string; uid: number; home: string };
  /** Another user to run as. */
  runAs?: string;
}

export interface Step {
  command: string[];
  /** Marks a step that may fail, with what to tell the user if it does; empty for nothing. */
  ifFails?: string;
}

/** One service manager's definition of a service, and its commands. */
export interface ServicePlan {
  file: string;
  definition: string;
  encoding?: 'utf16le';
  /** After the file is written. */
  install: Step[];
  /** Before the file is removed. */
  uninstall: Step[];
}

export function escapeXml(text: string): string {
  return text.replace(/[<>&"']/g, (character) => `&#${character.charCodeAt(0)};`);
}
