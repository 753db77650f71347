// Loaded into every contender's process, to report what that process has used.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { isMainThread } from 'node:worker_threads';

const MS_PER_TICK = 10;
const PAGE_BYTES = 4096;

/** The numbered fields of /proc/PID/stat, as proc(5) counts them. Nothing if the process has gone. */
function statusOf(pid) {
  try {
    const line = readFileSync(`/proc/${pid}/stat`, 'utf8');
    return [0, pid, 0, ...line.slice(line.lastIndexOf(')') + 2).split(' ')].map(Number);
  } catch {
    return undefined;
  }
}

/** What child processes have used, running or ended. Only Linux tells. */
function usedByChildren() {
  const used = { cpu: 0, memory: 0 };
  const own = statusOf(process.pid);
  if (!own) return used;
  used.cpu += (own[16] + own[17]) * MS_PER_TICK;
  for (const thread of readdirSync('/proc/self/task')) {
    const list = `/proc/self/task/${thread}/children`;
    const children = existsSync(list) ? readFileSync(list, 'utf8').split(' ').filter(Boolean) : [];
    for (const status of children.map(statusOf).filter(Boolean)) {
      used.cpu += (status[14] + status[15]) * MS_PER_TICK;
      used.memory += status[24] * PAGE_BYTES;
    }
  }
  return used;
}

// Workers inherit Node's flags, and so this module, but they are not the process that was asked.
if (isMainThread && process.env.BENCH_PARENT === String(process.ppid)) {
  process.on('message', ({ collect }) => {
    if (collect) globalThis.gc();
    const { user, system } = process.cpuUsage();
    const children = usedByChildren();
    process.send({ cpu: (user + system) / 1000 + children.cpu, memory: process.memoryUsage.rss() + children.memory });
  });
  process.on('disconnect', () => process.exit(1));
  process.channel.unref();
}
