//! The labels that only the customer portal uses.

super::labels! {
    PORTAL;

    BILLING: "Billing", "Facturation", "Fakturering", "Abrechnung", "Fatturazione", "Facturación", "Fakturering",
        "Faturamento", "帳務";
    TOTAL_INVOICED: "Total invoiced", "Total facturé", "Totalt fakturert", "Insgesamt berechnet", "Totale fatturato",
        "Total facturado", "Totalt fakturerat", "Total faturado", "已開立總額";
    OUTSTANDING: "To pay", "À régler", "Å betale", "Offen", "Da pagare", "Por pagar", "Att betala", "A pagar", "待付款";
    OVERDUE: "Overdue", "En retard", "Forfalt", "Überfällig", "Scaduto", "Vencido", "Förfallet", "Em atraso", "已逾期";
    PAID: "Paid", "Payée", "Betalt", "Bezahlt", "Pagata", "Pagada", "Betald", "Paga", "已付款";
    SUBSCRIPTIONS: "Subscriptions", "Abonnements", "Abonnementer", "Abonnements", "Abbonamenti", "Suscripciones",
        "Abonnemang", "Assinaturas", "訂閱";
    PER_WEEK: "{} a week", "{} par semaine", "{} per uke", "{} pro Woche", "{} a settimana", "{} a la semana",
        "{} per vecka", "{} por semana", "每週 {}";
    PER_MONTH: "{} a month", "{} par mois", "{} per måned", "{} pro Monat", "{} al mese", "{} al mes", "{} per månad",
        "{} por mês", "每月 {}";
    PER_QUARTER: "{} a quarter", "{} par trimestre", "{} per kvartal", "{} pro Quartal", "{} a trimestre",
        "{} al trimestre", "{} per kvartal", "{} por trimestre", "每季 {}";
    PER_HALF_YEAR: "{} a half-year", "{} par semestre", "{} per halvår", "{} pro Halbjahr", "{} a semestre",
        "{} al semestre", "{} per halvår", "{} por semestre", "每半年 {}";
    PER_YEAR: "{} a year", "{} par an", "{} per år", "{} pro Jahr", "{} all’anno", "{} al año", "{} per år",
        "{} por ano", "每年 {}";
    STARTS_ON: "Starts {}", "Débute le {}", "Starter {}", "Beginnt am {}", "Inizia il {}", "Empieza el {}", "Börjar {}",
        "Começa em {}", "{} 開始";
    RENEWS_ON: "Renews {}", "Renouvellement le {}", "Fornyes {}", "Verlängert sich am {}", "Si rinnova il {}",
        "Se renueva el {}", "Förnyas {}", "Renova em {}", "{} 續訂";
    ENDS_ON: "Ends {}", "Prend fin le {}", "Avsluttes {}", "Endet am {}", "Termina il {}", "Termina el {}", "Upphör {}",
        "Termina em {}", "{} 結束";
    TRIAL_UNTIL: "Trial until {}", "Essai jusqu’au {}", "Prøveperiode til {}", "Testphase bis {}",
        "In prova fino al {}", "Prueba hasta el {}", "Provperiod till {}", "Teste até {}", "試用至 {}";
    USAGE_BEFORE_TAX: "Usage before tax", "Consommation HT", "Forbruk ekskl. mva.", "Nutzung (netto)",
        "Consumo, imposte escluse", "Consumo sin impuestos", "Förbrukning exkl. moms", "Consumo sem impostos",
        "未稅用量";
    SO_FAR: "So far", "À ce jour", "Hittil", "Bisher", "Finora", "Hasta ahora", "Hittills", "Até agora", "目前";
    PROJECTED: "Projected", "Prévision", "Prognose", "Prognose", "Previsione", "Previsión", "Prognos", "Previsão",
        "預估";
    WALLETS: "Wallets", "Portefeuilles", "Lommebøker", "Guthaben", "Portafogli", "Monederos", "Plånböcker", "Carteiras",
        "錢包";
    CREDITS: "Credits", "Crédits", "Kreditter", "Credits", "Crediti", "Créditos", "Krediter", "Créditos", "點數";
    AFTER_USAGE: "After current usage", "Après la consommation en cours", "Etter løpende forbruk",
        "Nach laufender Nutzung", "Dopo il consumo corrente", "Tras el consumo actual", "Efter pågående förbrukning",
        "Após o consumo atual", "扣除目前用量後";
    EXPIRY: "Expires", "Expiration", "Utløper", "Gültig bis", "Scadenza", "Caduca", "Går ut", "Expira em", "到期日";
    SMALLEST_TOP_UP: "Smallest top-up", "Recharge minimale", "Minste påfylling", "Mindestaufladung", "Ricarica minima",
        "Recarga mínima", "Minsta påfyllning", "Recarga mínima", "最低加值金額";
    LARGEST_TOP_UP: "Largest top-up", "Recharge maximale", "Største påfylling", "Höchstaufladung", "Ricarica massima",
        "Recarga máxima", "Största påfyllning", "Recarga máxima", "最高加值金額";
    INVOICES: "Invoices", "Factures", "Fakturaer", "Rechnungen", "Fatture", "Facturas", "Fakturor", "Faturas", "發票";
    NO_INVOICES: "No invoices.", "Aucune facture.", "Ingen fakturaer.", "Keine Rechnungen.", "Nessuna fattura.",
        "No hay facturas.", "Inga fakturor.", "Nenhuma fatura.", "沒有發票。";
    SEARCH: "Search", "Rechercher", "Søk", "Suchen", "Cerca", "Buscar", "Sök", "Buscar", "搜尋";
    NEWER: "Newer", "Plus récentes", "Nyere", "Neuere", "Più recenti", "Más recientes", "Nyare", "Mais recentes",
        "較新";
    OLDER: "Older", "Plus anciennes", "Eldre", "Ältere", "Meno recenti", "Más antiguas", "Äldre", "Mais antigas",
        "較舊";
    BILLING_DETAILS: "Billing details", "Coordonnées de facturation", "Fakturaopplysninger", "Rechnungsdaten",
        "Dati di fatturazione", "Datos de facturación", "Faktureringsuppgifter", "Dados de faturamento", "帳單資料";
    SHIPPING_ADDRESS: "Shipping address", "Adresse de livraison", "Leveringsadresse", "Lieferadresse",
        "Indirizzo di spedizione", "Dirección de envío", "Leveransadress", "Endereço de entrega", "收件地址";
}
