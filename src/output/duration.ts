/** A time in seconds as people say it: `900 s`, `45 min`, `2 h 30 min`, `15 days`. */
export function formatDuration(seconds: number): string {
  const whole = Math.round(seconds);
  if (whole < 1200 || (whole < 3600 && whole % 60 !== 0)) return `${Number(seconds.toPrecision(4))} s`;
  const days = whole < 3 * 86400 ? 0 : Math.floor(whole / 86400);
  const rest = whole - 86400 * days;
  const parts = { days, h: Math.floor(rest / 3600), min: Math.floor(rest / 60) % 60, s: rest % 60 };
  return Object.entries(parts)
    .filter(([, count]) => count > 0)
    .map(([unit, count]) => `${count} ${unit}`)
    .join(" ");
}
