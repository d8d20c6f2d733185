//! Countries, languages and timezones, limited to the ones that Lago accepts.

use chrono_tz::Tz;

use super::named::{Named, named, spelled_by_name};

named! {
    /// The language of a document.
    #[derive(Default)]
    pub enum Locale or "not_a_valid_language_code" {
        #[default]
        English = "en",
        French = "fr",
        Norwegian = "nb",
        German = "de",
        Italian = "it",
        Spanish = "es",
        Swedish = "sv",
        BrazilianPortuguese = "pt-BR",
        TraditionalChinese = "zh-TW",
    }
}

/// An ISO 3166-1 alpha-2 code.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Country(&'static str);

impl Named for Country {
    const UNKNOWN: &'static str = "not_a_valid_country_code";

    #[rustfmt::skip]
    const ALL: &'static [Self] = &[
        Self("AD"), Self("AE"), Self("AF"), Self("AG"), Self("AI"), Self("AL"), Self("AM"), Self("AO"), Self("AQ"),
        Self("AR"), Self("AS"), Self("AT"), Self("AU"), Self("AW"), Self("AX"), Self("AZ"), Self("BA"), Self("BB"),
        Self("BD"), Self("BE"), Self("BF"), Self("BG"), Self("BH"), Self("BI"), Self("BJ"), Self("BL"), Self("BM"),
        Self("BN"), Self("BO"), Self("BQ"), Self("BR"), Self("BS"), Self("BT"), Self("BV"), Self("BW"), Self("BY"),
        Self("BZ"), Self("CA"), Self("CC"), Self("CD"), Self("CF"), Self("CG"), Self("CH"), Self("CI"), Self("CK"),
        Self("CL"), Self("CM"), Self("CN"), Self("CO"), Self("CR"), Self("CU"), Self("CV"), Self("CW"), Self("CX"),
        Self("CY"), Self("CZ"), Self("DE"), Self("DJ"), Self("DK"), Self("DM"), Self("DO"), Self("DZ"), Self("EC"),
        Self("EE"), Self("EG"), Self("EH"), Self("ER"), Self("ES"), Self("ET"), Self("FI"), Self("FJ"), Self("FK"),
        Self("FM"), Self("FO"), Self("FR"), Self("GA"), Self("GB"), Self("GD"), Self("GE"), Self("GF"), Self("GG"),
        Self("GH"), Self("GI"), Self("GL"), Self("GM"), Self("GN"), Self("GP"), Self("GQ"), Self("GR"), Self("GS"),
        Self("GT"), Self("GU"), Self("GW"), Self("GY"), Self("HK"), Self("HM"), Self("HN"), Self("HR"), Self("HT"),
        Self("HU"), Self("ID"), Self("IE"), Self("IL"), Self("IM"), Self("IN"), Self("IO"), Self("IQ"), Self("IR"),
        Self("IS"), Self("IT"), Self("JE"), Self("JM"), Self("JO"), Self("JP"), Self("KE"), Self("KG"), Self("KH"),
        Self("KI"), Self("KM"), Self("KN"), Self("KP"), Self("KR"), Self("KW"), Self("KY"), Self("KZ"), Self("LA"),
        Self("LB"), Self("LC"), Self("LI"), Self("LK"), Self("LR"), Self("LS"), Self("LT"), Self("LU"), Self("LV"),
        Self("LY"), Self("MA"), Self("MC"), Self("MD"), Self("ME"), Self("MF"), Self("MG"), Self("MH"), Self("MK"),
        Self("ML"), Self("MM"), Self("MN"), Self("MO"), Self("MP"), Self("MQ"), Self("MR"), Self("MS"), Self("MT"),
        Self("MU"), Self("MV"), Self("MW"), Self("MX"), Self("MY"), Self("MZ"), Self("NA"), Self("NC"), Self("NE"),
        Self("NF"), Self("NG"), Self("NI"), Self("NL"), Self("NO"), Self("NP"), Self("NR"), Self("NU"), Self("NZ"),
        Self("OM"), Self("PA"), Self("PE"), Self("PF"), Self("PG"), Self("PH"), Self("PK"), Self("PL"), Self("PM"),
        Self("PN"), Self("PR"), Self("PS"), Self("PT"), Self("PW"), Self("PY"), Self("QA"), Self("RE"), Self("RO"),
        Self("RS"), Self("RU"), Self("RW"), Self("SA"), Self("SB"), Self("SC"), Self("SD"), Self("SE"), Self("SG"),
        Self("SH"), Self("SI"), Self("SJ"), Self("SK"), Self("SL"), Self("SM"), Self("SN"), Self("SO"), Self("SR"),
        Self("SS"), Self("ST"), Self("SV"), Self("SX"), Self("SY"), Self("SZ"), Self("TC"), Self("TD"), Self("TF"),
        Self("TG"), Self("TH"), Self("TJ"), Self("TK"), Self("TL"), Self("TM"), Self("TN"), Self("TO"), Self("TR"),
        Self("TT"), Self("TV"), Self("TW"), Self("TZ"), Self("UA"), Self("UG"), Self("UM"), Self("US"), Self("UY"),
        Self("UZ"), Self("VA"), Self("VC"), Self("VE"), Self("VG"), Self("VI"), Self("VN"), Self("VU"), Self("WF"),
        Self("WS"), Self("YE"), Self("YT"), Self("ZA"), Self("ZM"), Self("ZW"),
    ];

    fn name(self) -> &'static str {
        self.0
    }
}

spelled_by_name!(Country);

/// An IANA timezone.
#[derive(Debug, Default, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Timezone(pub Tz);

impl Named for Timezone {
    const UNKNOWN: &'static str = "invalid_timezone";

    #[rustfmt::skip]
    const ALL: &'static [Self] = &[
        Self(Tz::Africa__Algiers), Self(Tz::Africa__Cairo), Self(Tz::Africa__Casablanca), Self(Tz::Africa__Harare),
        Self(Tz::Africa__Johannesburg), Self(Tz::Africa__Monrovia), Self(Tz::Africa__Nairobi),
        Self(Tz::America__Argentina__Buenos_Aires), Self(Tz::America__Asuncion), Self(Tz::America__Bogota),
        Self(Tz::America__Caracas), Self(Tz::America__Chicago), Self(Tz::America__Chihuahua),
        Self(Tz::America__Denver), Self(Tz::America__Godthab), Self(Tz::America__Guatemala),
        Self(Tz::America__Guyana), Self(Tz::America__Halifax), Self(Tz::America__Indiana__Indianapolis),
        Self(Tz::America__Juneau), Self(Tz::America__La_Paz), Self(Tz::America__Lima),
        Self(Tz::America__Los_Angeles), Self(Tz::America__Mazatlan), Self(Tz::America__Mexico_City),
        Self(Tz::America__Monterrey), Self(Tz::America__Montevideo), Self(Tz::America__New_York),
        Self(Tz::America__Nuuk), Self(Tz::America__Phoenix), Self(Tz::America__Puerto_Rico),
        Self(Tz::America__Regina), Self(Tz::America__Santiago), Self(Tz::America__Sao_Paulo),
        Self(Tz::America__St_Johns), Self(Tz::America__Tijuana), Self(Tz::Asia__Almaty), Self(Tz::Asia__Baghdad),
        Self(Tz::Asia__Baku), Self(Tz::Asia__Bangkok), Self(Tz::Asia__Chongqing), Self(Tz::Asia__Colombo),
        Self(Tz::Asia__Dhaka), Self(Tz::Asia__Hong_Kong), Self(Tz::Asia__Irkutsk), Self(Tz::Asia__Jakarta),
        Self(Tz::Asia__Jerusalem), Self(Tz::Asia__Kabul), Self(Tz::Asia__Kamchatka), Self(Tz::Asia__Karachi),
        Self(Tz::Asia__Kathmandu), Self(Tz::Asia__Kolkata), Self(Tz::Asia__Krasnoyarsk),
        Self(Tz::Asia__Kuala_Lumpur), Self(Tz::Asia__Kuwait), Self(Tz::Asia__Magadan), Self(Tz::Asia__Muscat),
        Self(Tz::Asia__Novosibirsk), Self(Tz::Asia__Rangoon), Self(Tz::Asia__Riyadh), Self(Tz::Asia__Seoul),
        Self(Tz::Asia__Shanghai), Self(Tz::Asia__Singapore), Self(Tz::Asia__Srednekolymsk), Self(Tz::Asia__Taipei),
        Self(Tz::Asia__Tashkent), Self(Tz::Asia__Tbilisi), Self(Tz::Asia__Tehran), Self(Tz::Asia__Tokyo),
        Self(Tz::Asia__Ulaanbaatar), Self(Tz::Asia__Urumqi), Self(Tz::Asia__Vladivostok), Self(Tz::Asia__Yakutsk),
        Self(Tz::Asia__Yangon), Self(Tz::Asia__Yekaterinburg), Self(Tz::Asia__Yerevan), Self(Tz::Atlantic__Azores),
        Self(Tz::Atlantic__Cape_Verde), Self(Tz::Atlantic__South_Georgia), Self(Tz::Australia__Adelaide),
        Self(Tz::Australia__Brisbane), Self(Tz::Australia__Darwin), Self(Tz::Australia__Hobart),
        Self(Tz::Australia__Melbourne), Self(Tz::Australia__Perth), Self(Tz::Australia__Sydney),
        Self(Tz::Etc__GMTPlus12), Self(Tz::Etc__UTC), Self(Tz::Europe__Amsterdam), Self(Tz::Europe__Athens),
        Self(Tz::Europe__Belgrade), Self(Tz::Europe__Berlin), Self(Tz::Europe__Bratislava),
        Self(Tz::Europe__Brussels), Self(Tz::Europe__Bucharest), Self(Tz::Europe__Budapest),
        Self(Tz::Europe__Copenhagen), Self(Tz::Europe__Dublin), Self(Tz::Europe__Helsinki),
        Self(Tz::Europe__Istanbul), Self(Tz::Europe__Kaliningrad), Self(Tz::Europe__Kiev), Self(Tz::Europe__Kyiv),
        Self(Tz::Europe__Lisbon), Self(Tz::Europe__Ljubljana), Self(Tz::Europe__London), Self(Tz::Europe__Madrid),
        Self(Tz::Europe__Minsk), Self(Tz::Europe__Moscow), Self(Tz::Europe__Paris), Self(Tz::Europe__Prague),
        Self(Tz::Europe__Riga), Self(Tz::Europe__Rome), Self(Tz::Europe__Samara), Self(Tz::Europe__Sarajevo),
        Self(Tz::Europe__Skopje), Self(Tz::Europe__Sofia), Self(Tz::Europe__Stockholm), Self(Tz::Europe__Tallinn),
        Self(Tz::Europe__Vienna), Self(Tz::Europe__Vilnius), Self(Tz::Europe__Volgograd), Self(Tz::Europe__Warsaw),
        Self(Tz::Europe__Zagreb), Self(Tz::Europe__Zurich), Self(Tz::Pacific__Apia), Self(Tz::Pacific__Auckland),
        Self(Tz::Pacific__Chatham), Self(Tz::Pacific__Fakaofo), Self(Tz::Pacific__Fiji),
        Self(Tz::Pacific__Guadalcanal), Self(Tz::Pacific__Guam), Self(Tz::Pacific__Honolulu),
        Self(Tz::Pacific__Majuro), Self(Tz::Pacific__Midway), Self(Tz::Pacific__Noumea),
        Self(Tz::Pacific__Pago_Pago), Self(Tz::Pacific__Port_Moresby), Self(Tz::Pacific__Tongatapu), Self(Tz::UTC),
    ];

    fn name(self) -> &'static str {
        self.0.name()
    }
}

spelled_by_name!(Timezone);
