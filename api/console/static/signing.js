// Signs a document in the browser. The key's input has no name, so the private key is never sent.

const ALGORITHMS = [
  ...["P-256", "P-384", "P-521"].map((namedCurve) => ({ name: "ECDSA", namedCurve, hash: "SHA-256" })),
  { name: "RSASSA-PKCS1-v1_5", hash: "SHA-256" },
];

async function signatureOf(address, keyFile) {
  const pem = /-----BEGIN PRIVATE KEY-----([\sA-Za-z0-9+/=]+)-----END/.exec(await keyFile.text());
  const der = pem ? Uint8Array.from(atob(pem[1]), (char) => char.charCodeAt(0)) : await keyFile.arrayBuffer();
  for (const algorithm of ALGORITHMS) {
    const key = await crypto.subtle.importKey("pkcs8", der, algorithm, false, ["sign"]).catch(() => null);
    if (!key) continue;
    const response = await fetch(address, { redirect: "error" });
    if (!response.ok) throw new Error("The document could not be fetched. Try again.");
    const signature = await crypto.subtle.sign(algorithm, key, await response.arrayBuffer());
    return btoa(String.fromCharCode(...new Uint8Array(signature)));
  }
  throw new Error("A browser reads only an unencrypted PKCS #8 key. With any other, run tradehall sign file and paste what it prints.");
}

document.addEventListener("change", async ({ target }) => {
  if (!target.matches("[data-signs]") || !target.files.length) return;
  const [signature, note] = [target.form.elements.signature, target.parentElement.querySelector(".hint")];
  signature.value = "";
  note.textContent = "Signing…";
  try {
    signature.value = await signatureOf(target.dataset.signs, target.files[0]);
    note.textContent = "The signature is ready to send.";
  } catch (error) {
    note.textContent = error.message;
  }
  note.classList.toggle("refused", !signature.value);
});
