// Adding photos to a form's draft.

import { fill, h, notice } from "../dom.js";
import { Unreadable } from "../numbers.js";
import { shrink, thumbnails } from "../photos.js";
import { whyNotKept } from "../store.js";
import { gettext } from "../words.js";

/** For the whole of `form`, or for one `part` of it. */
export function photoPicker(form, part) {
  const { draft } = form;
  const [list, problems] = [h("div"), h("div", { role: "alert" })];
  const isOwn = (photo) => part === undefined || photo.part === part;
  const show = () => fill(list, thumbnails(draft.photos.filter(isOwn), drop));

  function drop(photo) {
    draft.photos = draft.photos.filter((other) => other !== photo);
    form.keep();
    show();
  }

  async function add(file) {
    try {
      const { photo, bytes } = await shrink(file);
      draft.photos.push(part === undefined ? photo : { ...photo, part });
      if (!(await form.keep({ [photo.id]: bytes }))) draft.photos.pop();
    } catch (error) {
      problems.append(notice("error", error instanceof Unreadable ? error.message : whyNotKept(error)));
      form.lostPhoto = true;
    }
    show();
    const read = await form.options.readPhoto?.(file, draft.raw).catch(() => null);
    if (read) form.put(read);
  }

  function picker(label, attributes) {
    const onchange = ({ target }) => {
      fill(problems);
      // One at a time: a decoded photo of 12 megapixels takes 48 MB.
      for (const file of [...target.files]) form.shrinking = form.shrinking.then(() => add(file));
      target.value = "";
    };
    return h("label", { class: "button file" }, label, h("input", { type: "file", accept: "image/*", onchange, ...attributes }));
  }

  show();
  const pickers =
    part === undefined
      ? [picker(gettext("Take a photo"), { capture: "environment" }), picker(gettext("Choose photos"), { multiple: true, name: "photos" })]
      : picker(gettext("Photo"), { name: `${part}.photos` });
  return h("div", { class: "photo-picker" }, list, problems, h("div", { class: "actions" }, pickers));
}
