//! The labels of invoices, credit notes and receipts.

super::labels! {
    DOCUMENTS;

    // Titles
    INVOICE: "Invoice", "Facture", "Faktura", "Rechnung", "Fattura", "Factura", "Faktura", "Fatura", "發票";
    TAX_INVOICE: "Tax invoice", "Facture fiscale", "Avgiftsfaktura", "Steuerrechnung", "Fattura fiscale",
        "Factura fiscal", "Momsfaktura", "Fatura fiscal", "稅務發票";
    PAID_INVOICE: "Paid invoice", "Facture acquittée", "Betalt faktura", "Bezahlte Rechnung", "Fattura quietanzata",
        "Factura pagada", "Betald faktura", "Fatura paga", "已付款發票";
    PAID_TAX_INVOICE: "Paid tax invoice", "Facture fiscale acquittée", "Betalt avgiftsfaktura",
        "Bezahlte Steuerrechnung", "Fattura fiscale quietanzata", "Factura fiscal pagada", "Betald momsfaktura",
        "Fatura fiscal paga", "已付款稅務發票";
    ADVANCE_INVOICE: "Advance invoice", "Facture d’acompte", "Forskuddsfaktura", "Anzahlungsrechnung",
        "Fattura di acconto", "Factura de anticipo", "Förskottsfaktura", "Fatura de adiantamento", "預付款發票";
    SELF_BILLING_INVOICE: "Self-billing invoice", "Autofacturation", "Egenfakturering", "Gutschrift",
        "Autofatturazione", "Facturación por el destinatario", "Självfakturering", "Autofaturamento", "買方開立發票";
    CREDIT_NOTE: "Credit note", "Avoir", "Kreditnota", "Rechnungskorrektur", "Nota di credito", "Factura rectificativa",
        "Kreditnota", "Nota de crédito", "折讓單";
    RECEIPT: "Receipt", "Reçu", "Kvittering", "Zahlungsbeleg", "Ricevuta", "Recibo", "Kvitto", "Recibo", "收據";
    VOIDED: "Voided", "Annulée", "Annullert", "Storniert", "Annullata", "Anulada", "Makulerad", "Cancelada", "已作廢";

    // The head of a document
    INVOICE_NUMBER: "Invoice number", "Numéro de facture", "Fakturanummer", "Rechnungsnummer", "Numero fattura",
        "Número de factura", "Fakturanummer", "Número da fatura", "發票號碼";
    CREDIT_NOTE_NUMBER: "Credit note number", "Numéro d’avoir", "Kreditnotanummer", "Korrekturnummer",
        "Numero nota di credito", "Número de rectificativa", "Kreditnotanummer", "Número da nota de crédito",
        "折讓單號碼";
    RECEIPT_NUMBER: "Receipt number", "Numéro de reçu", "Kvitteringsnummer", "Belegnummer", "Numero ricevuta",
        "Número de recibo", "Kvittonummer", "Número do recibo", "收據號碼";
    PURCHASE_ORDER: "Purchase order", "Bon de commande", "Bestillingsnummer", "Bestellnummer", "Ordine di acquisto",
        "Orden de compra", "Inköpsorder", "Pedido de compra", "採購單號";
    ISSUE_DATE: "Issue date", "Date d’émission", "Utstedelsesdato", "Ausstellungsdatum", "Data di emissione",
        "Fecha de emisión", "Utfärdandedatum", "Data de emissão", "開立日期";
    PAYMENT_TERM: "Payment term", "Délai de paiement", "Betalingsfrist", "Zahlungsziel", "Termini di pagamento",
        "Plazo de pago", "Betalningsvillkor", "Prazo de pagamento", "付款期限";
    ON_RECEIPT: "Due on receipt", "À réception", "Ved mottak", "Sofort fällig", "Al ricevimento", "A la recepción",
        "Vid mottagandet", "À vista", "收到即付";
    ONE_DAY: "1 day", "1 jour", "1 dag", "1 Tag", "1 giorno", "1 día", "1 dag", "1 dia", "1 天";
    DAYS: "{} days", "{} jours", "{} dager", "{} Tage", "{} giorni", "{} días", "{} dagar", "{} dias", "{} 天";
    PAYMENT_REFERENCE: "Payment reference", "Référence du paiement", "Betalingsreferanse", "Zahlungsreferenz",
        "Riferimento del pagamento", "Referencia del pago", "Betalningsreferens", "Referência do pagamento",
        "付款參考編號";
    FROM: "From", "Émetteur", "Fra", "Von", "Da", "De", "Från", "De", "賣方";
    BILL_TO: "Bill to", "Destinataire", "Til", "An", "Intestata a", "Para", "Till", "Para", "買方";
    LEGAL_NUMBER: "Registration no.", "N° d’immatriculation", "Org.nr.", "Registernr.", "N. di registrazione",
        "N.º de registro", "Org.nr", "Nº de registro", "登記編號";
    TAX_ID: "Tax ID", "N° de TVA", "MVA-nr.", "USt-IdNr.", "Partita IVA", "NIF", "Momsreg.nr", "Identificação fiscal",
        "統一編號";
    DUE_ON: "Due {}", "À régler au plus tard le {}", "Forfaller {}", "Fällig am {}", "Scadenza {}", "Vence el {}",
        "Förfaller {}", "Vencimento em {}", "付款截止日 {}";
    ISSUED_ON: "Issued {}", "Émis le {}", "Utstedt {}", "Ausgestellt am {}", "Emessa il {}", "Emitida el {}",
        "Utfärdad {}", "Emitida em {}", "開立於 {}";
    PAID_ON: "Paid {}", "Payé le {}", "Betalt {}", "Bezahlt am {}", "Pagato il {}", "Pagado el {}", "Betalt {}",
        "Pago em {}", "付款日 {}";
    ALREADY_PAID: "Already paid", "Déjà réglée", "Allerede betalt", "Bereits bezahlt", "Già pagata", "Ya pagada",
        "Redan betald", "Já paga", "已付清";

    // The table
    ITEM: "Description", "Désignation", "Beskrivelse", "Beschreibung", "Descrizione", "Concepto", "Beskrivning",
        "Descrição", "項目";
    UNITS: "Units", "Quantité", "Antall", "Menge", "Quantità", "Cantidad", "Antal", "Quantidade", "數量";
    UNIT_PRICE: "Unit price", "Prix unitaire", "Enhetspris", "Einzelpreis", "Prezzo unitario", "Precio unitario",
        "À-pris", "Preço unitário", "單價";
    TAX: "Tax", "Taxe", "Mva.", "Steuer", "Imposta", "Impuesto", "Moms", "Imposto", "稅";
    AMOUNT: "Amount", "Montant", "Beløp", "Betrag", "Importo", "Importe", "Belopp", "Valor", "金額";
    MINIMUM_COMMITMENT: "Minimum commitment", "Engagement minimum", "Minsteforpliktelse", "Mindestumsatz",
        "Impegno minimo", "Compromiso mínimo", "Minimiåtagande", "Compromisso mínimo", "最低承諾金額";
    TRUE_UP: "Difference to the minimum spend", "Complément jusqu’au minimum", "Differanse til minstebeløpet",
        "Differenz zum Mindestbetrag", "Conguaglio alla spesa minima", "Diferencia hasta el gasto mínimo",
        "Mellanskillnad till minimibeloppet", "Diferença até o gasto mínimo", "最低消費差額";
    PRORATED: "Prorated by days of use", "Au prorata des jours d’utilisation", "Beregnet etter dager i bruk",
        "Anteilig nach Nutzungstagen", "In proporzione ai giorni di utilizzo", "Prorrateado por días de uso",
        "Beräknat efter använda dagar", "Proporcional aos dias de uso", "依使用天數按比例計算";
    PRORATED_FROM: "Prorated: {} for a full period", "Au prorata\u{A0}: {} pour une période entière",
        "Forholdsmessig: {} for en hel periode", "Anteilig: {} für einen vollen Zeitraum",
        "In proporzione: {} per un periodo intero", "Prorrateado: {} por un periodo completo",
        "Proportionellt: {} för en hel period", "Proporcional: {} por um período completo", "按比例計算：完整週期為 {}";
    TIER: "From {} to {}", "De {} à {}", "Fra {} til {}", "Von {} bis {}", "Da {} a {}", "De {} a {}",
        "Från {} till {}", "De {} a {}", "{} 至 {}";
    LAST_TIER: "{} and above", "{} et plus", "{} og over", "Ab {}", "Da {} in su", "{} en adelante", "{} och uppåt",
        "{} ou mais", "{} 以上";
    FLAT_FEE: "Flat fee", "Forfait", "Fast beløp", "Pauschale", "Quota fissa", "Cuota fija", "Fast avgift", "Taxa fixa",
        "固定費用";
    VOLUME_PRICE: "Volume price", "Prix selon le volume", "Volumpris", "Mengenpreis", "Prezzo a volume",
        "Precio por volumen", "Volympris", "Preço por volume", "總量計價";
    PACKAGES_OF: "Packages of {}", "Lots de {}", "Pakker à {}", "Pakete zu je {}", "Pacchetti da {}", "Paquetes de {}",
        "Paket om {}", "Pacotes de {}", "每組 {} 單位";
    FREE_UNITS: "Free units", "Unités gratuites", "Gratis enheter", "Kostenlose Einheiten", "Unità gratuite",
        "Unidades gratuitas", "Kostnadsfria enheter", "Unidades gratuitas", "免費單位";
    RATE_ON_AMOUNT: "Rate on the amount", "Taux sur le montant", "Sats av beløpet", "Satz auf den Betrag",
        "Percentuale sull’importo", "Porcentaje sobre el importe", "Procentsats på beloppet",
        "Percentual sobre o valor", "按金額計費";
    PER_TRANSACTION: "Fee per transaction", "Frais par transaction", "Gebyr per transaksjon", "Gebühr je Transaktion",
        "Commissione per transazione", "Comisión por transacción", "Avgift per transaktion", "Tarifa por transação",
        "每筆交易費用";
    MIN_MAX_ADJUSTMENT: "Minimum and maximum per transaction", "Minimum et maximum par transaction",
        "Minimum og maksimum per transaksjon", "Minimum und Maximum je Transaktion", "Minimo e massimo per transazione",
        "Mínimo y máximo por transacción", "Minimum och maximum per transaktion", "Mínimo e máximo por transação",
        "每筆交易上下限調整";
    CONVERSION: "Conversion", "Conversion", "Omregning", "Umrechnung", "Conversione", "Conversión", "Omräkning",
        "Conversão", "換算";
    OTHER: "Other", "Autres", "Annet", "Sonstige", "Altro", "Otros", "Övrigt", "Outros", "其他";

    // Totals and notices
    SUBTOTAL: "Subtotal", "Sous-total", "Delsum", "Zwischensumme", "Subtotale", "Subtotal", "Delsumma", "Subtotal",
        "小計";
    SUBTOTAL_BEFORE_TAX: "Subtotal before tax", "Total HT", "Sum ekskl. mva.", "Nettobetrag", "Imponibile",
        "Base imponible", "Summa exkl. moms", "Subtotal sem impostos", "未稅小計";
    SUBTOTAL_WITH_TAX: "Subtotal with tax", "Total TTC", "Sum inkl. mva.", "Bruttobetrag", "Totale con imposte",
        "Subtotal con impuestos", "Summa inkl. moms", "Subtotal com impostos", "含稅小計";
    RATE_ON_BASE: "{} of {}", "{} de {}", "{} av {}", "{} von {}", "{} di {}", "{} de {}", "{} av {}", "{} de {}",
        "{}，稅基 {}";
    ALREADY_BILLED: "Usage already billed", "Consommation déjà facturée", "Allerede fakturert forbruk",
        "Bereits berechnete Nutzung", "Consumo già fatturato", "Consumo ya facturado", "Redan fakturerad förbrukning",
        "Consumo já faturado", "已計費用量";
    COUPON: "Discount", "Remise", "Rabatt", "Rabatt", "Sconto", "Descuento", "Rabatt", "Desconto", "折扣";
    COUPON_ADJUSTMENT: "Share of discounts", "Part des remises", "Andel av rabatter", "Anteilige Rabatte",
        "Quota degli sconti", "Parte de los descuentos", "Andel av rabatter", "Parcela dos descontos", "折扣調整";
    FREE_CREDITS: "Free credits", "Crédits offerts", "Gratis kreditter", "Gratisguthaben", "Crediti omaggio",
        "Créditos gratuitos", "Kostnadsfria krediter", "Créditos gratuitos", "贈送點數";
    PREPAID_CREDITS: "Prepaid credits", "Crédits prépayés", "Forhåndsbetalte kreditter", "Vorausbezahltes Guthaben",
        "Crediti prepagati", "Créditos de prepago", "Förbetalda krediter", "Créditos pré-pagos", "預付點數";
    OFFSET: "Deducted from the invoice", "Déduit de la facture", "Trukket fra fakturaen", "Mit der Rechnung verrechnet",
        "Detratto dalla fattura", "Descontado de la factura", "Avdraget från fakturan", "Abatido da fatura",
        "已自發票扣抵";
    CREDITED: "Credited to your balance", "Porté à votre crédit", "Godskrevet saldoen din",
        "Ihrem Guthaben gutgeschrieben", "Accreditato sul saldo", "Abonado a su saldo", "Tillgodo på ditt saldo",
        "Creditado no seu saldo", "已存入您的餘額";
    REFUNDED: "Refunded", "Remboursé", "Refundert", "Erstattet", "Rimborsato", "Reembolsado", "Återbetalat",
        "Reembolsado", "已退款";
    TOTAL: "Total", "Total", "Totalt", "Gesamtbetrag", "Totale", "Total", "Totalt", "Total", "總計";
    TOTAL_INVOICED: "Total invoiced", "Total facturé", "Totalt fakturert", "Insgesamt berechnet", "Totale fatturato",
        "Total facturado", "Totalt fakturerat", "Total faturado", "已開立總額";
    AMOUNT_PAID: "Amount paid", "Montant réglé", "Betalt beløp", "Gezahlter Betrag", "Importo pagato", "Importe pagado",
        "Betalt belopp", "Valor pago", "已付金額";
    REVERSE_CHARGE: "Reverse charge: the recipient accounts for the VAT.",
        "Autoliquidation\u{A0}: la TVA est due par le preneur.",
        "Omvendt avgiftsplikt: mottakeren beregner merverdiavgiften.", "Steuerschuldnerschaft des Leistungsempfängers.",
        "Inversione contabile: l’IVA è dovuta dal destinatario.",
        "Inversión del sujeto pasivo: el destinatario liquida el IVA.",
        "Omvänd betalningsskyldighet: köparen redovisar momsen.", "Autoliquidação: o IVA é devido pelo destinatário.",
        "反向課稅：加值稅由買方申報繳納。";
    TAX_EXEMPT: "This supply is exempt from VAT.", "Opération exonérée de TVA.",
        "Leveransen er fritatt for merverdiavgift.", "Diese Leistung ist von der Umsatzsteuer befreit.",
        "Operazione esente da IVA.", "Operación exenta de IVA.", "Leveransen är undantagen från moms.",
        "Operação isenta de IVA.", "本交易免徵加值稅。";
    THRESHOLD_REACHED: "Issued because your total usage of {} has reached a billing threshold.",
        "Émise car votre consommation totale de {} a atteint un seuil de facturation.",
        "Utstedt fordi ditt samlede forbruk på {} har nådd en faktureringsgrense.",
        "Ausgestellt, weil Ihre Gesamtnutzung von {} eine Abrechnungsschwelle erreicht hat.",
        "Emessa perché il consumo totale di {} ha raggiunto una soglia di fatturazione.",
        "Emitida porque su consumo total de {} ha alcanzado un umbral de facturación.",
        "Utfärdad eftersom din totala förbrukning på {} har nått en faktureringsgräns.",
        "Emitida porque seu consumo total de {} atingiu um limite de faturamento.",
        "您的累計用量 {} 已達計費門檻，因此開立本發票。";
}
