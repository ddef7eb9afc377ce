/**
 * A feature of the relay or the agent. Its constructor only registers handlers, because the features that
 * it uses may not exist yet.
 */
export interface Service {
  start?(): Promise<void>;
  /** Also called when `start` failed or never ran. */
  stop?(): Promise<void>;
}

export async function startAll(services: Service[]): Promise<void> {
  for (const service of services) await service.start?.();
}

/** Stops in reverse order. One that fails does not keep the others running. */
export async function stopAll(services: Service[], report: (error: unknown) => void): Promise<void> {
  for (const service of services.toReversed()) await service.stop?.().catch(report);
}
