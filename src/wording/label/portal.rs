//! The labels that only the customer portal uses.

super::labels! {
    PORTAL;

    BILLING: "Billing", "Facturation", "Fakturering", "Abrechnung", "Fatturazione", "Facturación", "Fakturering",
        "Faturamento", "帳務";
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

    // Forms
    CREDITS_TO_BUY: "Credits, at {} each", "Crédits, à {} l’unité", "Kreditter, {} per stykk", "Credits zu je {}",
        "Crediti, a {} l’uno", "Créditos, a {} cada uno", "Krediter, {} per styck", "Créditos, a {} cada",
        "點數，每點 {}";
    BUY: "Buy", "Acheter", "Kjøp", "Kaufen", "Acquista", "Comprar", "Köp", "Comprar", "購買";
    EDIT: "Edit", "Modifier", "Rediger", "Bearbeiten", "Modifica", "Editar", "Redigera", "Editar", "編輯";
    SAVE: "Save", "Enregistrer", "Lagre", "Speichern", "Salva", "Guardar", "Spara", "Salvar", "儲存";
    SAVED: "Your details are saved. They apply to future invoices.",
        "Vos coordonnées sont enregistrées. Elles figureront sur les prochaines factures.",
        "Opplysningene er lagret. De gjelder for kommende fakturaer.",
        "Ihre Daten sind gespeichert. Sie gelten für künftige Rechnungen.",
        "I dati sono stati salvati. Valgono per le prossime fatture.",
        "Sus datos se han guardado. Se aplican a las próximas facturas.",
        "Uppgifterna är sparade. De gäller för kommande fakturor.",
        "Seus dados foram salvos. Eles valem para as próximas faturas.", "您的資料已儲存，將用於之後的發票。";
    ORDERED: "Thank you. The credits arrive once their invoice is paid.",
        "Merci. Les crédits seront ajoutés dès que leur facture sera réglée.",
        "Takk. Kredittene legges til når fakturaen er betalt.",
        "Vielen Dank. Die Credits werden gutgeschrieben, sobald die Rechnung bezahlt ist.",
        "Grazie. I crediti saranno aggiunti al pagamento della fattura.",
        "Gracias. Los créditos se añadirán cuando se pague su factura.",
        "Tack. Krediterna läggs till när fakturan är betald.",
        "Obrigado. Os créditos serão adicionados quando a fatura for paga.", "謝謝您。發票付款後即會加入點數。";
    REFUSED: "Nothing was changed. Please check what you entered.",
        "Rien n’a été modifié. Veuillez vérifier votre saisie.", "Ingenting ble endret. Kontroller det du skrev inn.",
        "Es wurde nichts geändert. Bitte prüfen Sie Ihre Eingaben.",
        "Non è stato modificato nulla. Controlla i dati inseriti.",
        "No se ha cambiado nada. Revise los datos introducidos.", "Inget ändrades. Kontrollera det du har angett.",
        "Nada foi alterado. Verifique os dados informados.", "未做任何變更，請檢查您輸入的內容。";
    CUSTOMER_TYPE: "Type", "Type", "Type", "Art", "Tipo", "Tipo", "Typ", "Tipo", "類型";
    COMPANY: "Company", "Entreprise", "Bedrift", "Unternehmen", "Azienda", "Empresa", "Företag", "Empresa", "公司";
    INDIVIDUAL: "Individual", "Particulier", "Privatperson", "Privatperson", "Privato", "Particular", "Privatperson",
        "Pessoa física", "個人";
    NAME: "Name", "Nom", "Navn", "Name", "Denominazione", "Nombre", "Namn", "Nome", "名稱";
    FIRST_NAME: "First name", "Prénom", "Fornavn", "Vorname", "Nome", "Nombre de pila", "Förnamn", "Primeiro nome",
        "名字";
    LAST_NAME: "Last name", "Nom de famille", "Etternavn", "Nachname", "Cognome", "Apellidos", "Efternamn", "Sobrenome",
        "姓氏";
    LEGAL_NAME: "Legal name", "Raison sociale", "Juridisk navn", "Firma", "Ragione sociale", "Razón social",
        "Juridiskt namn", "Razão social", "登記名稱";
    EMAIL: "E-mail", "E-mail", "E-post", "E-Mail", "E-mail", "Correo electrónico", "E-post", "E-mail", "電子郵件";
    LANGUAGE: "Language", "Langue", "Språk", "Sprache", "Lingua", "Idioma", "Språk", "Idioma", "語言";
    OWN_LANGUAGE: "English", "Français", "Norsk bokmål", "Deutsch", "Italiano", "Español", "Svenska",
        "Português (Brasil)", "繁體中文";
    BILLING_ADDRESS: "Billing address", "Adresse de facturation", "Fakturaadresse", "Rechnungsadresse",
        "Indirizzo di fatturazione", "Dirección de facturación", "Fakturaadress", "Endereço de cobrança", "帳單地址";
    ADDRESS_LINE: "Address line {}", "Adresse, ligne {}", "Adresselinje {}", "Adresszeile {}", "Indirizzo, riga {}",
        "Dirección, línea {}", "Adressrad {}", "Endereço, linha {}", "地址第 {} 行";
    POSTCODE: "Postcode", "Code postal", "Postnummer", "Postleitzahl", "CAP", "Código postal", "Postnummer", "CEP",
        "郵遞區號";
    CITY: "City", "Ville", "Sted", "Ort", "Città", "Ciudad", "Ort", "Cidade", "城市";
    STATE: "State or region", "État ou région", "Fylke eller region", "Bundesland oder Region", "Provincia o regione",
        "Provincia o región", "Län eller region", "Estado ou região", "州或地區";
    COUNTRY: "Country", "Pays", "Land", "Land", "Paese", "País", "Land", "País", "國家或地區";
}
