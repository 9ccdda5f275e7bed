/* A seated phone follows the projector from any page: to its exercise, or back to the room for a vote or the game.
   It moves only when the projector does, so that a student can look around in between, and work at home. */
(() => {
  const POLL_MS = 1000;
  const KEY = "nordloss-cue"; // what this tab last followed; phone.js shares it

  async function follow() {
    const projecting = document.querySelector("[data-room]") || nordloss.url.current().path === "/class";
    if (document.hidden || projecting || !nordloss.url.frame()) return;
    const before = JSON.parse(sessionStorage.getItem(KEY));
    const room = before?.room ?? document.querySelector(".learn-form [data-code]")?.dataset.code;
    if (!room) return;
    const response = await fetch(`/join/cue?room=${room}`, { unasked: true });
    if (response.status === 403) sessionStorage.removeItem(KEY);
    if (!response.ok || nordloss.handIn.isSending()) return;
    const { cue, exercise } = await response.json();
    sessionStorage.setItem(KEY, JSON.stringify({ room, cue }));
    if (!before || cue === before.cue) return;
    const target = new URL(nordloss.url.base + (exercise ?? `/join?room=${room}`), location.href);
    if (!exercise) return location.replace(target);
    const { path, query } = nordloss.url.current();
    const [lesson, number] = [exercise.split("?")[0], target.searchParams.get("exercise")];
    if (path === lesson && query.exercise === number) return;
    const afresh = Object.fromEntries(Object.keys(query).map((name) => [name, null]));
    nordloss.url.go(lesson, { ...afresh, exercise: number });
  }

  async function watch() {
    await follow().catch(() => {}); // the next look makes up for it
    setTimeout(watch, POLL_MS);
  }

  setTimeout(watch, POLL_MS);
})();
