// Sends an upload form with visible progress, and keeps the chosen file from its preview until it is saved.
// Without this script the form still works, but the file has to be chosen again for each step.

const main = document.querySelector("main");

function show(request, fileInputs) {
  const answer = new DOMParser().parseFromString(request.responseText, "text/html");
  const content = answer.querySelector("main");
  if (!content) return false;
  for (const input of fileInputs) {
    content.querySelector(`form[data-upload] input[type=file][name="${input.name}"]`)?.replaceWith(input);
  }
  main.className = content.className;
  main.replaceChildren(...content.childNodes);
  document.title = answer.title;
  if (request.responseURL !== location.href) {
    history.replaceState(null, "", request.responseURL);
    document.querySelector(".project-bar")?.replaceWith(answer.querySelector(".project-bar") ?? "");
  }
  const outcome = main.querySelector("[data-outcome]");
  if (outcome) outcome.focus({ preventScroll: true });
  (outcome ?? document.body).scrollIntoView();
  return true;
}

main.addEventListener("submit", (event) => {
  const form = event.target;
  if (!form.matches("[data-upload]")) return;
  event.preventDefault();
  const status = form.querySelector("[data-progress]");
  const [label, bar] = status.children;
  const fileInputs = [...form.querySelectorAll("input[type=file]")];
  const body = new FormData(form, event.submitter);
  const busy = (state) => form.querySelectorAll("button").forEach((button) => (button.disabled = state));
  const fail = (text) => {
    label.textContent = text;
    bar.hidden = true;
    status.classList.add("error");
    busy(false);
  };

  status.hidden = bar.hidden = false;
  status.classList.remove("error");
  status.scrollIntoView({ block: "nearest" });
  if ([...fileInputs[0].files].some((file) => file.size > Number(form.dataset.upload))) return fail(status.dataset.tooLarge);
  busy(true);
  label.textContent = status.dataset.sending;
  const request = new XMLHttpRequest();
  request.upload.onprogress = ({ loaded, total }) => (bar.value = loaded / total);
  request.upload.onload = () => {
    label.textContent = status.dataset.working;
    bar.removeAttribute("value");
  };
  request.onerror = () => fail(status.dataset.failed);
  request.onload = () => show(request, fileInputs) || fail(status.dataset.failed);
  request.open("POST", location.href);
  request.send(body);
});

// A browser refuses to send a file that was edited after it was chosen, and would not notice the same name again.
main.addEventListener("click", ({ target }) => {
  if (target.matches("form[data-upload] input[type=file]")) target.value = "";
  if (target.matches("[data-choose-all]")) {
    target.form.querySelectorAll(`input[name=${target.dataset.chooseAll}]`).forEach((box) => (box.checked = true));
  }
});
main.addEventListener("change", ({ target }) => {
  if (target.matches("form[data-upload] input[type=file]:not([name=report])")) main.querySelector("[data-outcome]")?.remove();
});
main.querySelectorAll("[data-choose-all]").forEach((button) => (button.hidden = false));
