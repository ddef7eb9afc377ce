import { once } from 'node:events';
import type http from 'node:http';
import type { AddressInfo } from 'node:net';
import Router from '@koa/router';
import Koa, { type Middleware, type ParameterizedContext } from 'koa';
import websockify from 'koa-websocket';
import proxyAddress from 'proxy-addr';
import { CALL_PATH, MAX_FRAME_BYTES, SOCKET_PATH } from '../../common/connection/messages.ts';
import { NanoError } from '../../common/errors.ts';
import { Handlers } from '../../common/rpc/handlers.ts';
import type { RelayConfig } from '../config/relay-config.ts';
import type { Peers } from '../peers/peers.ts';
import { appFiles, securityHeaders } from './app-files.ts';
import { answerCalls, answerErrors } from './http-calls.ts';
import { openListener } from './listener.ts';
import { RateWindow } from './rate-window.ts';

/** The relay's one port: the app's files, calls, bulk routes and sockets. */
export class Server {
  /** Calls over HTTP, which need no sign-in and may set cookies. */
  readonly calls = new Handlers<ParameterizedContext>();
  /** Routes for bulk data. Paths leave out the sub-path of `public_url`. */
  readonly router = new Router();
  private listener?: http.Server;
  private boundPort?: number;

  constructor(
    private readonly config: RelayConfig,
    private readonly peers: Peers,
    private readonly report: (error: unknown) => void,
  ) {
    const rate = new RateWindow(config.rate_limits.calls_per_address, 'requests from one address');
    this.router.post(`/${CALL_PATH}/:name`, answerCalls(this.calls, rate));
  }

  get port(): number {
    return this.boundPort ?? this.config.port;
  }

  /** Where people reach the relay. It ends in a slash. */
  get publicUrl(): string {
    const { public_url, tls } = this.config;
    return new URL(public_url ?? `${tls ? 'https' : 'http'}://localhost:${this.port}`).href.replace(
      /\/*$/,
      '/',
    );
  }

  async listen(): Promise<void> {
    const listener = (this.listener = await openListener(this.config, this.report));
    this.boundPort = (listener.address() as AddressInfo).port;
    listener.on('request', this.createApp(listener).callback());
  }

  async close(): Promise<void> {
    if (!this.listener?.listening) return;
    const closed = once(this.listener.close(), 'close');
    this.peers.closeAll(new NanoError('relay-offline', 'The relay is restarting.'));
    this.listener.closeAllConnections();
    await closed;
  }

  private createApp(listener: http.Server): Koa {
    const app = websockify(new Koa());
    const seeThroughProxy = this.seeThroughProxy();
    app.silent = true; // What is left for Koa to log is readers hanging up.
    app.use(answerErrors(this.report)).use(securityHeaders(this.publicUrl)).use(seeThroughProxy);
    app.use(this.router.routes()).use(appFiles());
    app.ws.use(seeThroughProxy).use((ctx) => {
      if (ctx.path === `/${SOCKET_PATH}` && this.isOwnOrigin(ctx)) this.peers.accept(ctx.websocket, ctx);
      else ctx.websocket.terminate();
    });
    app.ws.listen({ server: listener, maxPayload: MAX_FRAME_BYTES });
    return app;
  }

  /** Shows the request as the client made it. A proxy may pass the sub-path on, or strip it. */
  private seeThroughProxy(): Middleware {
    const { pathname: subPath, protocol } = new URL(this.publicUrl);
    const isTrusted = proxyAddress.compile(this.config.trusted_proxies);
    return (ctx, next) => {
      if (`${ctx.path}/` === subPath) return ctx.redirect(subPath);
      if (ctx.path.startsWith(subPath)) ctx.path = ctx.path.slice(subPath.length - 1);
      ctx.request.ip = proxyAddress(ctx.req, isTrusted);
      ctx.cookies.secure = protocol === 'https:';
      return next();
    };
  }

  /** Browsers send cookies with any site's socket, and name that site. Other clients name none. */
  private isOwnOrigin(ctx: ParameterizedContext): boolean {
    const origin = ctx.get('origin');
    return ['', new URL(this.publicUrl).origin, `${ctx.protocol}://${ctx.host}`].includes(origin);
  }
}
