// Comforts for the account pages: a question before a grave action, and a button that copies a secret.
import { confirm, toast } from "./core/dialogs.js";
import { byId } from "./core/dom.js";

for (const button of document.querySelectorAll("button[data-confirm]")) {
  button.addEventListener("click", async (event) => {
    event.preventDefault();
    if (await confirm(button.form.dataset.subject, button.dataset.confirm, button.textContent))
      button.form.requestSubmit(button);
  });
}

const secret = byId("secret");
if (secret) {
  history.replaceState(null, "", location.href); // a reload must not post again and make another
  secret.select();
  byId("copy-secret").addEventListener("click", () => {
    secret.select();
    // Unlike navigator.clipboard, this also works where the site has no HTTPS.
    toast(document.execCommand("copy") ? gettext("Copied.") : gettext("The browser did not allow copying."));
  });
}
