/** Invented. */
export const LAW_TITLES = `Judicial review of administrative decisions in the European Union
The doctrine of consideration in English contract law
Strict liability for defective products after the directive
Sentencing guidelines and prosecutorial discretion in federal courts
Copyright exceptions for text and data mining
The right to a fair trial under Article 6
Piercing the corporate veil in group insolvencies
Constitutional limits on emergency powers
Enforcement of foreign arbitral awards
Adverse possession and registered land
Hearsay evidence in criminal proceedings
Fiduciary duties of company directors
State immunity before national courts
Unfair dismissal and the gig economy
Patent eligibility of software inventions
Custody disputes and the best interests of the child
Antitrust remedies for digital platforms
Negligence and the duty of care of public authorities
Statutory interpretation and legislative intent
Asylum seekers and the principle of non-refoulement
Plea bargaining and the presumption of innocence
Freedom of expression and defamation law reform
Class actions and access to justice
The Supreme Court and the separation of powers
Damages for breach of contract
Trademark infringement in online marketplaces
Tax avoidance and general anti-abuse rules
Landlord and tenant obligations in residential leases
Bankruptcy priority of secured creditors
Choice of law in cross-border torts`
  .split("\n")
  .map((title, i) => ({ id: `law${i}`, title, labels: ["Law"] }));
