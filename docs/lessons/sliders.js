// A lesson shows the frame that is named by the stops of its sliders.
document.addEventListener("input", ({ target }) => {
  const lesson = target.closest(".lesson");
  if (!lesson) return;
  const words = JSON.parse(target.dataset.words)[target.value];
  target.nextElementSibling.value = words;
  target.setAttribute("aria-valuetext", words);
  const stops = [...lesson.querySelectorAll("input")].map((slider) => slider.value);
  lesson.querySelector("img").src = [lesson.dataset.frames, ...stops].join("-") + ".webp";
});
