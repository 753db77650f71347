import { Counter, Gauge, Histogram, Registry } from 'prom-client';

const gauges = {
  rooms: 'Documents that are open on this server',
  working_copies: 'Decoded documents in the server process',
  sockets: 'Open WebSocket connections',
  queued_updates: 'Updates received and not yet committed',
  queued_bytes: 'Memory that queued updates take',
  store_up: 'Whether the store is taking writes',
  redis_up: 'Whether this node hears Redis; 0 without Redis',
  resident_memory_bytes: 'Memory that the server process holds',
} as const;

export type Readings = Record<keyof typeof gauges, number>;

export class Metrics {
  readonly #registry = new Registry();
  readonly #gauges = Object.entries(gauges).map(
    ([name, help]) => [name as keyof Readings, new Gauge(this.#describe(name, help))] as const,
  );

  readonly commitSeconds = new Histogram({
    ...this.#describe('commit_seconds', 'Time that the store takes over one group commit'),
    buckets: [0.0005, 0.001, 0.0025, 0.005, 0.01, 0.025, 0.1, 0.5, 2.5],
  });
  readonly commitFailures = new Counter(
    this.#describe('commit_failures_total', 'Times that a room had to put off a commit'),
  );
  readonly updates = new Counter(this.#describe('updates_total', 'Updates taken into commits'));
  readonly compactions = new Counter(this.#describe('compactions_total', 'Logs merged into snapshots'));
  readonly news = new Counter(this.#describe('news_total', 'Messages about open documents from other nodes'));
  readonly refusals = new Counter({ ...this.#describe('refusals_total', 'Refusals on sockets'), labelNames: ['code'] });

  readonly #cpu = new Counter(this.#describe('cpu_seconds_total', 'Processor time that the process has used'));

  /** The Prometheus text format. */
  render(readings: Readings): Promise<string> {
    for (const [name, gauge] of this.#gauges) gauge.set(readings[name]);
    const { user, system } = process.cpuUsage();
    this.#cpu.reset();
    this.#cpu.inc((user + system) / 1e6);
    return this.#registry.metrics();
  }

  #describe(name: string, help: string): { name: string; help: string; registers: Registry[] } {
    return { name: `glyphsync_${name}`, help, registers: [this.#registry] };
  }
}
