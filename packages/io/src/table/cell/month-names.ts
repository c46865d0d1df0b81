/** In English, German, French, Spanish, Italian, Portuguese and Dutch, without accents. */
const MONTH_NAMES = [
  "january januar janner janvier enero gennaio janeiro januari",
  "february februar fevrier febrero febbraio fevereiro februari",
  "march marz maerz mrz mars marzo marco maart mrt",
  "april avril abril aprile",
  "may mai mayo maggio maio mei",
  "june juni juin junio giugno junho",
  "july juli juillet julio luglio julho",
  "august aout agosto augustus",
  "september septembre septiembre settembre setembro",
  "october oktober octobre octubre ottobre outubro",
  "november novembre noviembre novembro",
  "december dezember decembre diciembre dicembre dezembro",
];

const monthsByName = new Map<string, number>();

/** The month, from 1, that a name or its first three or more letters stand for; 0 if none or several. */
export function monthNamed(word: string): number {
  if (monthsByName.size === 0) {
    MONTH_NAMES.forEach((names, index) => {
      for (const name of names.split(" ")) {
        for (let length = 3; length <= name.length; length++) {
          const start = name.slice(0, length);
          monthsByName.set(start, (monthsByName.get(start) ?? index + 1) === index + 1 ? index + 1 : 0);
        }
      }
    });
  }
  return monthsByName.get(word.normalize("NFD").replace(/\p{M}/gu, "")) ?? 0;
}
