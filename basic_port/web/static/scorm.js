// Talking to a learning platform, when the page is inside a SCORM 1.2 package. See `scorm.py`.

/**
 * @typedef {{ LMSInitialize(empty: ""): unknown, LMSFinish(empty: ""): unknown,
 *   LMSCommit(empty: ""): unknown, LMSGetValue(name: string): unknown,
 *   LMSSetValue(name: string, value: string): unknown }} Platform
 * @typedef {{ saved: string, score: number | null, isComplete: boolean }} CourseReport
 */

/** The method of the package's exercise. It is undefined in the ordinary page. */
export const packagedMethod = document
  .querySelector("meta[name=scorm-exercise]")
  ?.getAttribute("content");

/** Return the window that has the platform's API: one around this page, or around its opener. */
function findPlatformWindow() {
  for (let frame of [window, window.opener]) {
    try {
      while (frame && !frame.API && frame.parent !== frame) frame = frame.parent;
      if (frame?.API) return frame;
    } catch {
      // A window of another site may not be looked into.
    }
  }
  return undefined;
}

const platformWindow = packagedMethod ? findPlatformWindow() : undefined;
/** @type {Platform | undefined} */
const platform = platformWindow?.API;
// The standard's results are the texts "true" and "false", but some platforms give Booleans.
let isRecording = String(platform?.LMSInitialize("")) === "true";
let lastReport = "";

/** @param {string} name */
function platformValue(name) {
  return String(platform?.LMSGetValue(name) ?? "");
}

const atLaunch = {
  student: platformValue("cmi.core.student_id"),
  saved: platformValue("cmi.suspend_data"),
  score: Number(platformValue("cmi.core.score.raw")) || 0,
};
// In a preview or a review, the platform accepts a score but does not keep it.
const isForCredit = !["browse", "review"].includes(platformValue("cmi.core.lesson_mode"));

/** The language of the platform's own page, or "". @returns {string} */
export function platformLanguage() {
  return platformWindow?.document.documentElement.lang ?? "";
}

/** Return what Python needs to know of the course. `visit.Course` describes it. */
export function courseOfPage() {
  if (!packagedMethod) return null;
  return { method: packagedMethod, ...atLaunch, is_recording: isRecording && isForCredit };
}

/** Send the student's work and score, if they have changed.
 * @param {CourseReport} report @returns {boolean} Whether recording has just failed or resumed. */
export function tellPlatform(report) {
  if (!platform || JSON.stringify(report) === lastReport) return false;
  lastReport = JSON.stringify(report);
  /** @type {Record<string, string>} */
  const values = { "cmi.suspend_data": report.saved, "cmi.core.exit": "suspend" };
  if (report.score !== null) {
    values["cmi.core.score.min"] = "0";
    values["cmi.core.score.max"] = "100";
    values["cmi.core.score.raw"] = String(report.score);
  }
  if (report.isComplete || platformValue("cmi.core.lesson_status") !== "completed") {
    values["cmi.core.lesson_status"] = report.isComplete ? "completed" : "incomplete";
  }
  const results = Object.entries(values).map(([name, value]) => platform.LMSSetValue(name, value));
  const wasRecording = isRecording;
  isRecording = [...results, platform.LMSCommit("")].every((result) => String(result) === "true");
  if (!isRecording) lastReport = ""; // so that the next reply tries again
  return isRecording !== wasRecording;
}

window.addEventListener("pagehide", () => platform?.LMSFinish(""));
